import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf } from '@parsec-conformance/support';
import type { PrepareOptions } from '../adapter.js';
import { cacheError } from './folder.js';

export type WaitOptions = Pick<PrepareOptions, 'progress' | 'signal'>;

// A holder refreshes its lock, so only a run that was killed leaves one this old.
const staleMs = 15_000;
const pollMs = 250;

async function acquire(path: string, what: string, options: WaitOptions): Promise<() => Promise<void>> {
  const { lock } = await import('proper-lockfile');
  mkdirSync(dirname(path), { recursive: true });
  for (let attempt = 0; ; attempt++) {
    options.signal?.throwIfAborted();
    try {
      // A lock lost while the machine slept is no reason to crash: entries are published by rename.
      return await lock(path, {
        realpath: false,
        stale: staleMs,
        update: 2000,
        onCompromised: () => undefined,
      });
    } catch (error) {
      if (codeOf(error) !== 'ELOCKED') throw error;
    }
    if (attempt === 0) options.progress?.(`Waiting for another build of ${what}...`);
    await sleep(pollMs);
  }
}

/** Runs `work` while no other run, in this process or another, holds `path`. */
export async function withLock<T>(
  path: string,
  what: string,
  options: WaitOptions,
  work: () => Promise<T>,
): Promise<T> {
  let release: (() => Promise<void>) | undefined;
  try {
    release = await acquire(path, what, options);
    return await work();
  } catch (error) {
    throw cacheError(error);
  } finally {
    await release?.().catch(() => undefined);
  }
}
