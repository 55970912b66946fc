import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { UserError } from '@parsec-conformance/support';
import { formatConfig, readConfig } from '../config/read-config.js';
import { readStore } from '../store/read-store.js';
import type { StoreRecord } from '../store/store.js';
import type { Plan } from './plan.js';

export const unmappedFolderName = 'unmapped-key-files';

function plainFiles({ layout, keyFiles, staleJournals }: Plan): [path: string, content: Buffer][] {
  const inFolder = (folder: string, files: ReadonlyMap<string, Buffer>): [string, Buffer][] =>
    [...files].map(([name, content]) => [join(folder, name), content]);
  return [
    [layout.config.path, layout.configFile],
    ...staleJournals.map((path): [string, Buffer] => [path, Buffer.alloc(0)]),
    ...inFolder(layout.servicePaths.workdir, keyFiles.mapped),
    ...inFolder(join(layout.servicePaths.workdir, unmappedFolderName), keyFiles.unmapped),
  ];
}

function inDraft(path: string, { layout }: Plan, draft: string): string {
  return join(draft, relative(layout.out, path));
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

export async function writePlan(plan: Plan, draft: string): Promise<void> {
  const { writeDatabase } = await import('./write-database.js');
  const prepare = (path: string): string => {
    mkdirSync(dirname(inDraft(path, plan, draft)), { recursive: true });
    return inDraft(path, plan, draft);
  };
  mkdirSync(inDraft(plan.layout.servicePaths.workdir, plan, draft), { recursive: true });
  for (const [path, rows] of plan.databases) writeDatabase(prepare(path), rows);
  for (const [path, content] of plainFiles(plan))
    writeFileSync(prepare(path), content, { flag: 'wx', mode: 0o600 });
}

/** Reads everything back with the readers that `kim check` uses, and throws at the first difference. */
export async function confirmWritten(plan: Plan, draft: string): Promise<void> {
  const { out, config } = plan.layout;
  const mismatch = (path: string): UserError =>
    new UserError(
      `The new ${relative(out, path)} does not read back as it was written, so nothing was kept.`,
      {
        remedy: 'Check the disk, or give --out a folder on another one.',
      },
    );
  for (const [path, rows] of plan.databases) {
    const { faults, records, exists } = await readStore(inDraft(path, plan, draft), 'SQLite');
    if (!exists || faults.length > 0 || !sameRecords(rows, records)) throw mismatch(path);
  }
  for (const [path, content] of plainFiles(plan)) {
    if (!readFileSync(inDraft(path, plan, draft)).equals(content)) throw mismatch(path);
  }
  const { document } = readConfig(inDraft(config.path, plan, draft));
  if (formatConfig(document) !== formatConfig(config.document)) throw mismatch(config.path);
}
