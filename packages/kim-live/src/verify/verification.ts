import type { DeviceSettings, Fate, Finding, KeyPrediction, Prediction } from '@parsec-conformance/kim';
import type { KeyName } from '../observe/key-name.js';
import type { ObservedStore, Outcome } from '../observe/observe.js';

export interface VerifiedKey extends Pick<KeyPrediction, 'application' | 'name' | 'provider' | 'location'> {
  predicted: Fate;
  /** `unknown` if the key was not tried; `detail` says why. */
  observed: Fate;
  /** Null if either side is `unknown`. */
  agrees: boolean | null;
  /** What was done with the key. */
  operation?: Outcome['operation'];
  detail?: string;
}

export interface Verification {
  /** The release that ran, or the path of the program. */
  service: string;
  /** The release whose rules made the prediction. */
  to: string;
  /** Where the config, the working directory and the user came from. */
  device?: DeviceSettings;
  /** It starts, no key that was tried is lost, all is as predicted, and `kim check` passes. */
  ok: boolean;
  agrees: boolean;
  starts: boolean;
  predictedStarts: boolean;
  keys: VerifiedKey[];
  /** Keys that the service lists and the prediction does not. */
  unexpectedKeys: KeyName[];
  /** Providers that were taken out of the config, because they would reach real hardware. */
  providersLeftOut: string[];
  /** From `kim check`, for the whole config. */
  findings: readonly Finding[];
  /** The end of the service's log, if it did not start. */
  log?: string;
}

export function compareKey(key: KeyPrediction, { fate: observed, operation, detail }: Outcome): VerifiedKey {
  const { application, name, provider, location, fate: predicted } = key;
  const agrees = predicted === 'unknown' || observed === 'unknown' ? null : predicted === observed;
  return { application, name, provider, location, predicted, observed, agrees, operation, detail };
}

interface Evidence extends Pick<Verification, 'service' | 'keys' | 'predictedStarts' | 'providersLeftOut'> {
  whole: Prediction;
  observation: ObservedStore;
}

export function conclude({
  service,
  keys,
  predictedStarts,
  providersLeftOut,
  whole,
  observation,
}: Evidence): Verification {
  const { starts, unexpected, log } = observation;
  const agrees =
    starts === predictedStarts && unexpected.length === 0 && keys.every((key) => key.agrees !== false);
  const noneLost = keys.every(({ observed }) => observed === 'loads' || observed === 'unknown');
  return {
    service,
    to: whole.to,
    device: whole.device,
    ok: starts && noneLost && agrees && whole.ok,
    agrees,
    starts,
    predictedStarts,
    keys,
    unexpectedKeys: unexpected,
    providersLeftOut,
    findings: whole.findings,
    log: starts ? undefined : log,
  };
}
