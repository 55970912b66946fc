import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { shellWord } from '@parsec-conformance/support';
import { describe, expect, it } from 'vitest';
import { shell, testFolder } from './helpers/cli.js';
import { lacks, skipsWithout } from './helpers/needs.js';

const privateMounts = ['unshare', '--map-root-user', '--mount'];
const canMount = !execaSync({ reject: false })`${privateMounts} mount -t tmpfs tmpfs /tmp`.failed;

/** Runs a script in which ./disk is a small file system that only it sees. */
function withSmallDisk(script: string, size: string, folder = testFolder()) {
  mkdirSync(join(folder, 'disk'));
  const whole = `mount -t tmpfs -o size=${size} tmpfs disk\n${script}`;
  return shell(`${privateMounts.join(' ')} bash -e -c ${shellWord(whole)}`, folder);
}

const fillUp = 'cat /dev/zero > disk/filler 2>/dev/null || true';

describe.skipIf(skipsWithout(canMount, 'mount namespaces'))('a full disk', () => {
  it('is no pass, and leaves the results of the run before whole', async () => {
    const run = 'parsec-conformance run --client node --case discovery/ping --out disk';
    const { stdout, stderr } = await withSmallDisk(
      `${run} >/dev/null 2>&1
       ${fillUp}
       cp -a disk before
       ${run} >/dev/null || echo "exit $?"
       diff -r before disk`,
      '1m',
    );
    expect(stdout).toBe('exit 2');
    expect(stderr).toMatch(/\nerror: Cannot write disk\/results.json: the disk is full\.(\n|$)/);
  });

  it('costs a list of known failures nothing', async () => {
    const folder = testFolder();
    const list = 'failures: [{ cause: Mended since., cases: [discovery/ping] }]\n';
    writeFileSync(join(folder, 'known.yaml'), list);
    writeFileSync(join(folder, 'suite.yaml'), 'cases: [discovery/ping]');
    const { stdout } = await withSmallDisk(
      `cp known.yaml disk
       ${fillUp}
       parsec-conformance gate --client node --suite suite.yaml --known-failures disk/known.yaml --update || echo "exit $?"
       cp disk/known.yaml after.yaml`,
      '64k',
      folder,
    );
    expect(stdout).toBe('exit 2');
    expect(readFileSync(join(folder, 'after.yaml'), 'utf8')).toBe(list);
  });

  it.skipIf(lacks('cargo'))('under the cache makes a column unavailable, and says why', async () => {
    const { stdout, exitCode } = await withSmallDisk(
      `${fillUp}
       PARSEC_CONFORMANCE_CACHE=disk parsec-conformance run --client rust@0.16.0 --json`,
      '64k',
    );
    expect(JSON.parse(String(stdout)).clients).toMatchObject([
      { state: 'unavailable', reason: expect.stringContaining('the disk is full') },
    ]);
    expect(exitCode).toBe(2);
  });
});
