import { type ProviderConfig, textAt } from '../../config/read-config.js';
import { ignoresKey, type Release } from '../../releases.js';
import { type Startup, storeOf } from '../startup.js';
import { invalidId, type ProviderRule, type ProviderMapping, type MappingEffect } from './rule.js';

/** How a provider's settings choose a token. */
export interface TokenSelection {
  readonly library?: string;
  readonly serial?: string;
  readonly slot?: bigint;
}

export function tokenSelectionOf({ table }: ProviderConfig, release: Release): TokenSelection {
  const serial = ignoresKey(release, 'serial_number') ? undefined : textAt(table, 'serial_number')?.trim();
  const slot = table['slot_number'];
  return {
    library: textAt(table, 'library_path'),
    serial,
    slot: serial === undefined && typeof slot === 'bigint' ? slot : undefined,
  };
}

/** A serial on one side and a slot on the other may well be one token, and so may two libraries. */
export function compareTokens(one: TokenSelection, other: TokenSelection): 'same' | 'different' | 'unclear' {
  if (one.serial !== undefined && other.serial !== undefined)
    return one.serial === other.serial ? 'same' : 'different';
  if (one.library !== other.library) return 'unclear';
  if (one.slot !== undefined && other.slot !== undefined)
    return one.slot === other.slot ? 'same' : 'different';
  return one.serial === other.serial && one.slot === other.slot ? 'same' : 'unclear';
}

export function useDifferentTokens(one: ProviderConfig, other: ProviderConfig, release: Release): boolean {
  return (
    one.type === 'Pkcs11' &&
    compareTokens(tokenSelectionOf(one, release), tokenSelectionOf(other, release)) === 'different'
  );
}

export function useSameLibrary(one: ProviderConfig, other: ProviderConfig): boolean {
  const library = textAt(one.table, 'library_path');
  return one.type === 'Pkcs11' && other.type === 'Pkcs11' && library === textAt(other.table, 'library_path');
}

function predecessorOf(provider: ProviderConfig, { oldConfig }: Startup): ProviderConfig | undefined {
  const earlier = oldConfig.providers.filter(({ type }) => type === 'Pkcs11');
  return earlier.find(({ name }) => name === provider.name) ?? earlier.at(-1);
}

/** Without a PIN the service does not log in, and most tokens then show it no private keys. */
function checkPin({ provider }: ProviderMapping, startup: Startup): MappingEffect[] {
  const hadPin = predecessorOf(provider, startup)?.table['user_pin'] !== undefined;
  if (!hadPin || provider.table['user_pin'] !== undefined) return [];
  const message = 'may be unusable, or erased: the new config has no user_pin.';
  return [
    { outcome: 'risk', cause: { code: 'pkcs11-pin-dropped', message, change: `no-pin:${provider.name}` } },
  ];
}

/** An on-disk mapping does not say which provider it belongs to, so every one that starts checks it. */
function checkSharing({ provider, record }: ProviderMapping, startup: Startup): MappingEffect[] {
  const { config, release } = startup;
  if (release.secondProviderOfType !== 'takes-over' || record.row !== undefined) return [];
  const comparisons = config.providers
    .filter((other) => other.type === 'Pkcs11' && !useSameLibrary(provider, other))
    .filter((other) => storeOf(other, startup) === storeOf(provider, startup))
    .map((other) => compareTokens(tokenSelectionOf(provider, release), tokenSelectionOf(other, release)));
  if (comparisons.every((comparison) => comparison === 'same')) return [];
  const [outcome, effect] = comparisons.includes('different')
    ? (['deleted', 'will be erased'] as const)
    : (['risk', 'will be erased unless their libraries lead to one token'] as const);
  const message = `${effect}: two providers share its store, and each erases what its own token lacks.`;
  return [{ outcome, cause: { code: 'pkcs11-store-shared', message } }];
}

function checkByteOrder(
  { content: { id }, record }: ProviderMapping,
  { from, release }: Startup,
): MappingEffect[] {
  const readsAlikeReversed = id[0] === id[3] && id[1] === id[2];
  // No release with raw ids wrote SQLite, so a row's id is taken to be the right way round.
  if (readsAlikeReversed || record.row !== undefined || from?.idEncoding === release.idEncoding) return [];
  if (from === undefined) {
    const writers = release.idEncoding === 'u32' ? '0.6.0 or older' : '0.7.2 or later';
    return [
      {
        outcome: 'risk',
        cause: { code: 'pkcs11-writer-unknown', message: `will be erased if ${writers} wrote it.` },
      },
    ];
  }
  const message = `will be erased: ${release.version} looks for the id that ${from.version} wrote in reverse byte order.`;
  const remedy = release.idEncoding === 'raw' ? 'Use a later release.' : undefined;
  return [{ outcome: 'deleted', cause: { code: 'pkcs11-id-reversed', message, remedy } }];
}

export const checkPkcs11Key: ProviderRule = (mapping, startup) => {
  const { content } = mapping;
  if (startup.release.idEncoding === 'raw' && content.id.length !== 4)
    return [invalidId('unusable', content)];
  if (content.id.length < 4) return [invalidId('deleted', content)];
  return [
    ...checkByteOrder(mapping, startup),
    ...checkSharing(mapping, startup),
    ...checkPin(mapping, startup),
    { outcome: 'unknown', dependsOn: 'whether the token still holds the key: if not, the mapping is erased' },
  ];
};
