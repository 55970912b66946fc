import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { UserError } from 'parsec-conformance/support';
import { formatConfig, readConfig } from '../config/read-config.js';
import { readStore } from '../store/read-store.js';
import type { StoreRecord } from '../store/store.js';
import { configFileName } from './new-config.js';
import type { Plan } from './plan.js';

export const unmappedFolderName = 'unmapped-key-files';

const configHeading =
  '# Start the service in this folder: it looks here for its store and its key files.\n\n';

function plainFiles({ config, keyFiles }: Plan): [name: string, content: Buffer][] {
  return [
    [configFileName, Buffer.from(configHeading + formatConfig(config.document))],
    ...keyFiles.mapped,
    ...[...keyFiles.unmapped].map(([name, content]): [string, Buffer] => [
      join(unmappedFolderName, name),
      content,
    ]),
  ];
}

function fingerprint({ application, name, provider, row, content, flaws }: StoreRecord): string {
  const bytes = [content?.id, content?.attributeBytes].map(
    (part) => part && Buffer.from(part).toString('hex'),
  );
  return JSON.stringify([
    application,
    name,
    provider,
    row?.authenticator,
    row?.providerUuid,
    row?.providerName,
    bytes,
    flaws,
  ]);
}

export function sameRecords(some: readonly StoreRecord[], others: readonly StoreRecord[]): boolean {
  const expected = some.map(fingerprint).sort();
  return (
    some.length === others.length &&
    others
      .map(fingerprint)
      .sort()
      .every((found, index) => found === expected[index])
  );
}

export async function writePlan(plan: Plan, folder: string): Promise<void> {
  const { writeDatabase } = await import('./write-database.js');
  for (const [path, rows] of plan.databases) writeDatabase(join(folder, basename(path)), rows);
  for (const [name, content] of plainFiles(plan)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content, { flag: 'wx', mode: 0o600 });
  }
}

function mismatch(name: string): UserError {
  return new UserError(`The new ${name} does not read back as it was written, so nothing was kept.`, {
    remedy: 'Check the disk, or give --out a folder on another one.',
  });
}

/** Reads everything back with the readers that `kim check` uses, and throws at the first difference. */
export async function confirmWritten(plan: Plan, folder: string): Promise<void> {
  for (const [path, rows] of plan.databases) {
    const { faults, records, exists } = await readStore(join(folder, basename(path)), 'SQLite');
    if (!exists || faults.length > 0 || !sameRecords(rows, records)) throw mismatch(basename(path));
  }
  for (const [name, content] of plainFiles(plan)) {
    if (!readFileSync(join(folder, name)).equals(content)) throw mismatch(name);
  }
  const { document } = readConfig(join(folder, configFileName));
  if (formatConfig(document) !== formatConfig(plan.config.document)) throw mismatch(configFileName);
}
