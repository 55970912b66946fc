// Whether a key's provider is on the same token or TPM after an upgrade as before.
import { type ProviderConfig, textAt } from '../config/read-config.js';
import type { Release } from '../releases.js';
import type { FindingCause } from './finding-collector.js';
import { compareTokens, tokenSelectionOf } from './providers/pkcs11.js';

/** A provider's settings, and the release that reads them. */
export interface ProviderInRelease {
  readonly provider: ProviderConfig;
  readonly release: Release;
}

export interface HardwareChange extends FindingCause {
  /** Whether the configs show that the hardware is another, so that the provider erases the mapping. */
  readonly erases: boolean;
}

function tokenChange(before: ProviderInRelease, after: ProviderInRelease): HardwareChange | undefined {
  const old = tokenSelectionOf(before.provider, before.release);
  const current = tokenSelectionOf(after.provider, after.release);
  const comparison = compareTokens(old, current);
  const sameLibrary = old.library === current.library;
  if (comparison === 'same' && sameLibrary) return undefined;
  const { library = '', serial, slot } = current;
  const selector = serial !== undefined ? `,serial=${serial}` : slot !== undefined ? `,slot=${slot}` : '';
  const how = sameLibrary ? 'selects its token another way' : `loads ${library}, not ${old.library ?? ''}`;
  const erases = comparison === 'different';
  return {
    code: 'pkcs11-token-changed',
    message: erases
      ? 'will be erased: the new config selects another token.'
      : `will be erased unless it is still on the token: the new config ${how}.`,
    change: `token:${library}${selector}`,
    erases,
  };
}

/** /dev/tpmrm0 is the kernel's resource manager for /dev/tpm0, which is also the default device. */
function tpmOf(tcti: string): string {
  return tcti.replace(/^device:?$/, 'device:/dev/tpm0').replace(/^device:\/dev\/tpmrm/, 'device:/dev/tpm');
}

function tpmChange(before: ProviderInRelease, after: ProviderInRelease): HardwareChange | undefined {
  const old = textAt(before.provider.table, 'tcti') ?? '';
  const current = textAt(after.provider.table, 'tcti') ?? '';
  if (tpmOf(old) === tpmOf(current)) return undefined;
  const message = `will be unusable unless "${current}" is the same TPM as "${old}".`;
  return { code: 'tpm-changed', message, change: `tpm:${current}`, erases: false };
}

export function hardwareChange(
  before: ProviderInRelease,
  after: ProviderInRelease,
): HardwareChange | undefined {
  if (after.provider.type === 'Pkcs11') return tokenChange(before, after);
  return after.provider.type === 'Tpm' ? tpmChange(before, after) : undefined;
}
