// SQLite writes beside a database even to read it, so it only ever gets a private copy. Copying takes no lock.
import { chmodSync, copyFileSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, fileError, UserError } from '@parsec-conformance/support';
import { statIfPresent } from './files.js';
import { rollBack } from './sqlite-journal.js';
import type { Store } from './store.js';

const suffixes = ['', '-journal', '-wal'] as const;
const tries = 20;
const pauseMs = 50;

function fingerprint(path: string): string {
  const states = suffixes.map((suffix) => statIfPresent(path + suffix));
  return JSON.stringify(
    states.map((stats) => stats && [stats.ino, stats.size, stats.mtimeMs, stats.ctimeMs]),
  );
}

function copyIfPresent(source: string, target: string): void {
  rmSync(target, { force: true });
  try {
    if (!statIfPresent(source)?.isFile()) return;
    copyFileSync(source, target);
    chmodSync(target, 0o600);
  } catch (error) {
    // A journal that goes away while we copy shows in the fingerprint.
    if (codeOf(error) !== 'ENOENT') throw fileError('make a private copy of', source, error);
  }
}

function recover(copy: string): Store['recoveredFrom'] {
  const journal = `${copy}-journal`;
  const rolledBack = statIfPresent(journal) !== undefined && rollBack(copy, journal);
  rmSync(journal, { force: true });
  if (rolledBack) return 'journal';
  return statIfPresent(`${copy}-wal`)?.size ? 'wal' : undefined;
}

/** Copies a database into `folder` as it stood at one moment, in the state that the service would find it in. */
export async function takeSnapshot(
  path: string,
  folder: string,
): Promise<Pick<Store, 'path' | 'recoveredFrom'>> {
  // SQLite keeps the journal beside the real file, not beside a link to it.
  const source = realpathSync(path);
  const copy = join(folder, 'store.sqlite3');
  for (let attempt = 0; attempt < tries; attempt++) {
    const before = fingerprint(source);
    for (const suffix of suffixes) copyIfPresent(source + suffix, copy + suffix);
    if (fingerprint(source) === before) return { path: copy, recoveredFrom: recover(copy) };
    await sleep(pauseMs);
  }
  throw new UserError(`${path} changed during each of ${tries} tries to read it.`, {
    remedy: 'Stop the service, or wait until its clients stop making and destroying keys.',
  });
}
