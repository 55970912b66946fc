import type { CheckOptions } from '../check/check-upgrade.js';
import type { Finding } from '../check/prediction.js';
import type { DeviceOptions, DeviceSettings } from '../device/device.js';

export interface Renaming {
  readonly from: string;
  readonly to: string;
}

/** A store that no provider uses, and whose keys are wanted. */
export interface StoreToMerge {
  readonly path: string;
  /** The release that wrote it, if not the migration's `from`. Required for PKCS11 keys in an on-disk store. */
  readonly from?: string;
}

export interface MigrateOptions extends DeviceOptions, Pick<CheckOptions, 'to' | 'accept'> {
  /** The release that wrote the store. PKCS11 ids are repaired by it, since they cannot show it themselves. */
  readonly from: string;
  /** The folder to make. */
  readonly out: string;
  readonly dryRun?: boolean;
  /** Make `out` a tree to copy over a device's `/`, with each file where the service looks for it. */
  readonly defaultPaths?: boolean;
  /** With `defaultPaths`: the working directory on the device, if it changes or no unit names it. */
  readonly newWorkdir?: string;
  readonly merge?: readonly StoreToMerge[];
  /** Keys to give up: each as APPLICATION/PROVIDER/NAME, or as the file, folder or row of a finding. */
  readonly leaveOut?: readonly string[];
  /** Keys, named as for `leaveOut`, and their new names. */
  readonly rename?: readonly Renaming[];
  readonly renameApplication?: readonly Renaming[];
  /** Keep Mbed Crypto keys with a cipher algorithm, by moving it where the service does not read it. */
  readonly repairCipherKeys?: boolean;
  /** Give Mbed Crypto keys with deterministic ECDSA, which later releases refuse to use, the randomised kind. */
  readonly repairDeterministicKeys?: boolean;
  /** Go on although the key files contradict `from`. */
  readonly trustFrom?: boolean;
  /** Who is to own the output. Root gives it to the owner of the old store by default. */
  readonly serviceUid?: number;
}

export type Repair =
  | 'pkcs11-id-reversed'
  | 'id-byte-order'
  | 'key-file-converted'
  | 'cipher-moved'
  | 'ecdsa-randomised'
  | 'renamed'
  | 'provider-renamed'
  | 'authenticator-changed';

export interface MigratedKey {
  readonly application: string;
  readonly name: string;
  readonly provider: number | null;
  /** The file or row that it came from. */
  readonly source: string;
  readonly repairs: readonly Repair[];
}

export interface Migration {
  readonly from: string;
  readonly to: string;
  readonly out: string;
  /** The new config and working directory. Both are in `out`. */
  readonly configPath?: string;
  readonly workdir?: string;
  /** Whether `out` is a tree to copy over a device's `/`. */
  readonly defaultPaths?: boolean;
  /** Where the old config, working directory and user came from. */
  readonly device?: DeviceSettings;
  /** The stores that were read. */
  readonly sources?: readonly string[];
  /** Nothing was refused. */
  readonly ok: boolean;
  /** The folder is there, and was read back and compared. */
  readonly written: boolean;
  readonly refusals: readonly Finding[];
  readonly warnings: readonly Finding[];
  /** What the new release needs in order to start in the folder, and files cannot show. */
  readonly assumptions: readonly string[];
  readonly keys: readonly MigratedKey[];
  /** The files and rows that were left out on request. */
  readonly leftOut: readonly string[];
  /** Key files that no mapping names. They are kept aside, where they cannot get in the way of new keys. */
  readonly unmappedKeyFiles: readonly string[];
}
