import type { DeviceSettings } from '../device/device.js';
import type { KeyAttributes } from '../format/attributes.js';
import type { ManagerType } from '../identifiers.js';
import type { FindingCode } from './remedies.js';

/**
 * - `loads`: listed, and usable as before.
 * - `deleted`: the service erases the mapping.
 * - `hidden`: the mapping stays, but no client sees it.
 * - `unusable`: listed, but operations fail.
 * - `blocked`: the service does not start.
 * - `unknown`: it depends on hardware, or on files that were not found.
 */
export type Fate = 'loads' | 'deleted' | 'hidden' | 'unusable' | 'blocked' | 'unknown';

/** `fatal`: the service does not start. `loss`: a key is lost to its client. `risk`: it may be. */
export type Severity = 'fatal' | 'loss' | 'risk' | 'warning';

export interface Finding {
  readonly code: FindingCode;
  readonly severity: Severity;
  readonly message: string;
  readonly remedy: string;
  /** The file, folder or row. */
  readonly location: string;
  /** Set if the device has this damage before the upgrade too. */
  readonly existing?: true;
  /** What to give `accept` if the change is intended. Only some findings can be accepted. */
  readonly change?: string;
  /** Set if `accept` named the change, which makes the finding a warning. */
  readonly accepted?: true;
}

export interface KeyPrediction {
  readonly application: string;
  readonly name: string;
  /** Null for a SQLite row whose UUID is no provider's. */
  readonly provider: number | null;
  readonly fate: Fate;
  /** With `unknown`: what the fate depends on. */
  readonly dependsOn?: string;
  /** With `unknown`: the fate if the hardware is as it was. */
  readonly expected?: 'loads';
  /** Recorded by SQLite stores only. */
  readonly authenticator?: number;
  /** Absent if the record does not decode. */
  readonly attributes?: KeyAttributes;
  readonly location: string;
  readonly findings: readonly FindingCode[];
}

export interface Prediction {
  readonly from: string | null;
  readonly to: string;
  /** The service starts, and no key is lost, hidden or at risk. */
  readonly ok: boolean;
  readonly starts: boolean;
  readonly workdir: string;
  /** Where the config, the working directory and the user came from. */
  readonly device?: DeviceSettings;
  readonly stores: readonly { readonly type: ManagerType; readonly path: string; readonly exists: boolean }[];
  readonly findings: readonly Finding[];
  readonly keys: readonly KeyPrediction[];
  /** What the files cannot show, and the prediction assumes. */
  readonly assumptions: readonly string[];
}
