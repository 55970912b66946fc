import { relative } from 'node:path';
import { escapeControls, groupBy, joinBlocks, plural, shellWord } from '@parsec-conformance/support';
import { describeSettings } from '../device/describe-settings.js';
import type { Migration, Repair } from '../migrate/migration.js';
import { unmappedFolderName } from '../migrate/write-plan.js';
import type { ViewOptions } from './options.js';
import { assumptionLines, coloursFor, findingBlocks } from './text.js';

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

function inputs({ device, sources = [] }: Migration): string[] {
  const label = sources.length > 1 ? 'Merged store' : 'Store';
  return [
    ...(device ? describeSettings(device) : []),
    ...sources.map((path) => `${label}: ${escapeControls(path)}`),
  ];
}

function nextSteps({
  out,
  to,
  defaultPaths,
  configPath = `${out}/config.toml`,
  workdir = out,
}: Migration): string[] {
  const tree = defaultPaths
    ? ['--root', out, '--workdir', `/${relative(out, workdir)}`]
    : ['--workdir', workdir];
  const command = ['kim', 'verify', '--config', configPath, ...tree, '--to', to].map(shellWord).join(' ');
  return [
    'A key that the old service makes from now on is not in the new folder, so keep it stopped.',
    defaultPaths
      ? `Back up the device's key files, then copy the tree over its /, with owners and modes, before ${to} first starts. To try it first:`
      : `Start ${to} in the new folder, with the config.toml there, and never on the old store. To try it first:`,
    `  parsec-conformance ${escapeControls(command)}`,
  ];
}

export function renderMigration(migration: Migration, options: ViewOptions = {}): string {
  const { red, green } = coloursFor(options);
  const { refusals, warnings, written } = migration;
  if (!migration.ok) {
    return joinBlocks([
      inputs(migration),
      ...findingBlocks(refusals, options),
      [`${red('Refused')}, for ${plural(refusals.length, 'reason')}. Nothing was written.`],
    ]);
  }
  const out = escapeControls(shellWord(migration.out));
  const keys = plural(migration.keys.length, 'key');
  const ending = written
    ? [
        `${green('Migrated')} ${keys} to ${out}, and read them back. The old files are unchanged.`,
        ...nextSteps(migration),
      ]
    : [`${green('Dry run')}: ${keys} would be migrated to ${out}. Nothing was written.`];
  return joinBlocks([
    inputs(migration),
    changes(migration),
    ...findingBlocks(warnings, options),
    assumptionLines(migration.assumptions, options),
    ending,
  ]);
}
