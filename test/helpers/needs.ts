import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { repository } from './cli.js';

const inCi = Boolean(process.env.CI);

/** For `describe.skipIf(lacks(...))`: a missing program skips the test for a newcomer, and fails it in CI. */
export function lacks(...programs: string[]) {
  const missing = programs.filter(
    (name) => spawnSync('sh', ['-c', 'command -v "$1"', 'sh', name]).status !== 0,
  );
  return skipsWithout(missing.length === 0, missing.join(', '));
}

/** The same for any other condition. */
export function skipsWithout(present: boolean, what: string) {
  if (!present && inCi) throw new Error(`CI must provide ${what}.`);
  if (!present) console.warn(`Skipping tests that need ${what}.`);
  return !present;
}

/** Tests that build service releases or images take many minutes cold, so a newcomer opts in. */
export function skipsLiveTests() {
  return skipsWithout(inCi || Boolean(process.env.PARSEC_CONFORMANCE_LIVE), 'PARSEC_CONFORMANCE_LIVE=1');
}

export const upstreamFixtures = join(repository, '../shared/parsec-mock-fixtures');

/** Upstream's data files are not ours to ship and no package brings them, so even CI may lack them. */
export function lacksUpstreamFixtures() {
  const lacking = !existsSync(upstreamFixtures);
  if (lacking) console.warn('Skipping tests that need ../shared/parsec-mock-fixtures.');
  return lacking;
}

/** The time limit of a test that may have to compile a client or a service first. */
export const coldBuildMs = 45 * 60_000;
