import { cpSync } from 'node:fs';
import { join } from 'node:path';
import {
  makeSoftToken,
  openSoftToken,
  type ProviderSettings,
  type ProviderType,
  startSoftTpm,
} from '@parsec-conformance/targets';

/** What stands behind one provider, for as long as one store is being tried. */
export interface Hardware {
  provider: ProviderSettings;
  env?: Record<string, string>;
  flush?(): Promise<void>;
  reboot?(): Promise<void>;
  stop?(): Promise<void>;
}

export const providerNumbers: Record<ProviderType, number> = { MbedCrypto: 1, Pkcs11: 2, Tpm: 3 };

/** What a written store's config says in place of this machine's paths. They lead to no device. */
export const absentHardware: Record<ProviderType, ProviderSettings> = {
  MbedCrypto: { provider_type: 'MbedCrypto' },
  Pkcs11: { provider_type: 'Pkcs11', library_path: './libsofthsm2.so', slot_number: 0, user_pin: '123456' },
  Tpm: { provider_type: 'Tpm', tcti: 'device:./swtpm', owner_hierarchy_auth: '' },
};

export async function makeHardware(
  type: ProviderType,
  parent: string,
  signal?: AbortSignal,
): Promise<Hardware> {
  if (type === 'Pkcs11') return makeSoftToken(join(parent, 'token'), signal);
  if (type === 'Tpm') return startSoftTpm(join(parent, 'tpm'), signal);
  return { provider: absentHardware.MbedCrypto };
}

// Within the parent folder: all that a token or a TPM remembers when its power is off.
const stateFolders: Partial<Record<ProviderType, string>> = { Pkcs11: 'token/tokens', Tpm: 'tpm/state' };

/** Copies what the hardware under `parent` has stored. */
export function saveHardware(type: ProviderType, parent: string, destination: string): void {
  const state = stateFolders[type];
  if (state === undefined) return;
  cpSync(join(parent, state), destination, { recursive: true, filter: (path) => !path.endsWith('.lock') });
}

/** Starts hardware under `parent` on a copy of what `saveHardware` kept. For a TPM, that is a reboot. */
export async function restoreHardware(
  type: ProviderType,
  saved: string,
  parent: string,
  signal?: AbortSignal,
): Promise<Hardware> {
  const state = stateFolders[type];
  if (state !== undefined) cpSync(saved, join(parent, state), { recursive: true });
  return type === 'Pkcs11'
    ? openSoftToken(join(parent, 'token'), signal)
    : makeHardware(type, parent, signal);
}
