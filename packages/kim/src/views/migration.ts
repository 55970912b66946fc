import { escapeControls, groupBy, joinBlocks, plural, shellWord } from 'parsec-conformance/support';
import type { Migration, Repair } from '../migrate/migration.js';
import { unmappedFolderName } from '../migrate/write-plan.js';
import { assumptionLines, coloursFor, findingBlocks, type ViewOptions } from './text.js';

const repairLabels: Readonly<Record<Repair, string>> = {
  'pkcs11-id-reversed': 'PKCS11 id reversed',
  'id-byte-order': 'big-endian id made little-endian',
  'key-file-converted': 'key file rewritten in the new format',
  'cipher-moved': 'cipher algorithm moved to where the service does not read it',
  'ecdsa-randomised': 'deterministic ECDSA made plain ECDSA, which its client now has to ask for',
  renamed: 'renamed',
  'provider-renamed': "given the provider's new name",
  'authenticator-changed': 'given to the new authenticator',
};

function changes({ keys, leftOut, unmappedKeyFiles }: Migration): string[] {
  const repairs = groupBy(
    keys.flatMap((key) => key.repairs),
    (repair) => repairLabels[repair],
  );
  const unmapped = unmappedKeyFiles.length;
  return [
    ...[...repairs].map(([label, group]) => `${plural(group.length, 'key')}: ${label}`),
    ...leftOut.map((location) => `Left out: ${escapeControls(location)}`),
    ...(unmapped > 0
      ? [`${plural(unmapped, 'key file')} that no mapping names: kept aside in ${unmappedFolderName}/`]
      : []),
  ];
}

export function renderMigration(migration: Migration, options: ViewOptions = {}): string {
  const { red, green } = coloursFor(options);
  const { refusals, warnings, to, written } = migration;
  if (!migration.ok) {
    return joinBlocks([
      ...findingBlocks(refusals, options),
      [`${red('Refused')}, for ${plural(refusals.length, 'reason')}. Nothing was written.`],
    ]);
  }
  const out = escapeControls(shellWord(migration.out));
  const keys = plural(migration.keys.length, 'key');
  const ending = written
    ? [
        `${green('Migrated')} ${keys} to ${out}, and read them back. The old store is unchanged.`,
        'A key that the old service makes from now on is not in the new folder, so keep it stopped.',
        `Start ${to} in the new folder, with the config.toml there, and never on the old store. To try it first:`,
        `  parsec-conformance kim verify --config ${escapeControls(shellWord(`${migration.out}/config.toml`))} --to ${to}`,
      ]
    : [`${green('Dry run')}: ${keys} would be migrated to ${out}. Nothing was written.`];
  return joinBlocks([
    changes(migration),
    ...findingBlocks(warnings, options),
    assumptionLines(migration.assumptions),
    ending,
  ]);
}
