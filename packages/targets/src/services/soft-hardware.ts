import { requireTools } from '../tools/index.js';
import type { ProviderType } from './config.js';

const neededTools = { MbedCrypto: [], Pkcs11: ['softhsm'], Tpm: ['tss', 'swtpm', 'socat'] } as const;

/** Throws an `UnavailableError` unless this machine can simulate what these providers talk to. */
export function requireSoftHardware(providers: readonly ProviderType[]): Promise<void> {
  const distinct = [...new Set(providers)].filter((type) => neededTools[type].length > 0);
  return requireTools(
    `Trying ${distinct.join(' and ')}`,
    distinct.flatMap((type) => neededTools[type]),
  );
}
