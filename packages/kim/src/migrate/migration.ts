import type { CheckOptions } from '../check/check-upgrade.js';
import type { Finding } from '../check/prediction.js';

export interface Renaming {
  readonly from: string;
  readonly to: string;
}

export interface MigrateOptions extends Pick<
  CheckOptions,
  'configPath' | 'to' | 'workdir' | 'root' | 'newConfigPath'
> {
  /** The release that wrote the store. PKCS11 ids are repaired by it, since they cannot show it themselves. */
  readonly from: string;
  /** The folder to make. */
  readonly out: string;
  readonly dryRun?: boolean;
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
  readonly signal?: AbortSignal;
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
