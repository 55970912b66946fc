import { escapeControls, joinBlocks, plural } from '@parsec-conformance/support';
import type { Lifetime, PlainValue } from '../format/attributes.js';
import type { KeyIdForm } from '../format/key-id.js';
import { authenticatorName, providerByNumber } from '../identifiers.js';
import type { InspectedKey, Inspection } from '../inspect.js';
import { providerLabel, table } from './text.js';

// These names only say which family the next one belongs to.
const families =
  /^(hash|mac|cipher|aead|asymmetric_\w+|key_agreement|key_derivation|full_length|raw|aead_with_default_length_tag|\w+_alg|\w+_family)$/;

/** `{asymmetric_signature: {ecdsa: {hash_alg: 'SHA_256'}}}` becomes `ecdsa(SHA_256)`. */
function formatAttribute(value: PlainValue): string {
  if (typeof value !== 'object') return String(value);
  const parts = Object.entries(value).map(([name, inner]) => {
    const text = formatAttribute(inner);
    if (families.test(name) || typeof inner === 'number') return text;
    return text === '' ? name : `${name}(${text})`;
  });
  return parts.join(',');
}

function lifetimeLabel(lifetime: Lifetime): string {
  return lifetime.kind === 'custom'
    ? `custom(persistence ${lifetime.persistence}, location ${lifetime.location})`
    : lifetime.kind;
}

function idLabel(id: KeyIdForm): string {
  switch (id.form) {
    case 'key-id':
      return `key id ${id.value}`;
    case 'pkcs11-id':
      return `stored as ${id.stored}`;
    case 'slot':
      return `slot ${id.value}`;
    case 'tpm-legacy-context':
      return 'legacy TPM context';
    case 'tpm-key-material':
      return id.hasPrivatePart ? 'TPM key material' : 'TPM key material (public)';
    case 'tpm-root-name':
      return 'TPM root key name';
    case 'unreadable':
      return `unreadable (${plural(id.bytes, 'byte')})`;
  }
}

function cellsOf(key: InspectedKey): string[] {
  const { key_type: type, key_bits: bits, key_policy: policy } = key.attributes;
  const usage = Object.entries(policy.key_usage_flags).flatMap(([flag, isSet]) => (isSet ? [flag] : []));
  const hasOwnName =
    key.providerName !== undefined &&
    key.providerName !== providerByNumber(key.provider ?? undefined)?.defaultName;
  return [
    key.application,
    key.internal
      ? 'Internal'
      : key.authenticator === null
        ? '-'
        : (authenticatorName(key.authenticator) ?? String(key.authenticator)),
    providerLabel(key.provider) + (hasOwnName ? ` "${key.providerName}"` : ''),
    key.name,
    formatAttribute(type),
    String(bits),
    formatAttribute(policy.key_algorithm),
    lifetimeLabel(key.lifetime),
    idLabel(key.id),
    usage.join(',') || '-',
  ];
}

const heading = [
  'APPLICATION',
  'AUTHENTICATOR',
  'PROVIDER',
  'KEY',
  'TYPE',
  'BITS',
  'ALGORITHM',
  'LIFETIME',
  'ID',
  'USAGE',
];

export function renderInspection({ type, path, keys, problems, ignored, recoveredFrom }: Inspection): string {
  const list = (title: string, lines: readonly string[]): string[] =>
    lines.length === 0 ? [] : [title, ...lines.map((line) => `  ${escapeControls(line)}`)];
  return joinBlocks([
    [
      `${type === 'OnDisk' ? 'On-disk' : 'SQLite'} store ${escapeControls(path)}: ${plural(keys.length, 'key')}`,
    ],
    recoveredFrom
      ? [`Shown as the service would find it after recovering from the -${recoveredFrom} file beside it.`]
      : [],
    keys.length > 0 ? table(heading, keys.map(cellsOf)) : [],
    list(
      'Problems (kim check says what each does to a release):',
      problems.map(({ location, message }) => `${location}: ${message}`),
    ),
    list('Ignored by every release:', ignored),
  ]);
}
