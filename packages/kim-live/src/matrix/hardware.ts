import { join } from 'node:path';
import {
  makeSoftToken,
  type ProviderSettings,
  type ProviderType,
  startSoftTpm,
} from 'parsec-conformance/targets';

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
