import { readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { cachedBuild, cacheFolder, listCachedBuilds, withWorkFolder } from '../src/cache/index.js';
import { runTool } from '../src/process/index.js';

const key = { name: 'thing 1.0', inputs: { flags: ['-O0'] } };
const builder = () => vi.fn(async (draft: string) => writeFileSync(join(draft, 'program'), 'whole'));
const builds = () => readdirSync(join(cacheFolder(), 'builds'));

beforeEach(() => void vi.stubEnv('PARSEC_CONFORMANCE_CACHE', testFolder()));
afterEach(() => void vi.unstubAllEnvs());

test('is found by its own variable, then by XDG, then in the home folder', () => {
  vi.stubEnv('XDG_CACHE_HOME', '/xdg');
  vi.stubEnv('PARSEC_CONFORMANCE_CACHE', '/chosen');
  expect(cacheFolder()).toBe('/chosen');
  vi.stubEnv('PARSEC_CONFORMANCE_CACHE', '');
  expect(cacheFolder()).toBe('/xdg/parsec-conformance');
  vi.stubEnv('XDG_CACHE_HOME', 'relative');
  expect(cacheFolder()).toBe(join(homedir(), '.cache/parsec-conformance'));
});

test('builds once for the same inputs, even when asked twice at once, and again for others', async () => {
  const build = builder();
  const [first, second] = await Promise.all([cachedBuild(key, {}, build), cachedBuild(key, {}, build)]);
  expect([second, await cachedBuild(key, {}, build)]).toEqual([first, first]);
  expect(build).toHaveBeenCalledTimes(1);
  expect(await cachedBuild({ ...key, inputs: { flags: ['-O2'] } }, {}, build)).not.toBe(first);
});

test('rebuilds an entry whose file was cut short', async () => {
  const entry = await cachedBuild(key, {}, builder());
  truncateSync(join(entry, 'program'), 2);
  expect(listCachedBuilds()).toEqual([]);
  expect(readFileSync(join(await cachedBuild(key, {}, builder()), 'program'), 'utf8')).toBe('whole');
});

test('a full disk leaves no entry, and says what to do', async () => {
  const failing = cachedBuild(key, {}, async (draft) => {
    writeFileSync(join(draft, 'program'), 'ha');
    throw Object.assign(new Error('write failed'), { code: 'ENOSPC' });
  });
  await expect(failing).rejects.toMatchObject({
    name: 'UnavailableError',
    message: expect.stringContaining('the disk is full'),
    remedy: expect.stringContaining('PARSEC_CONFORMANCE_CACHE'),
  });
  expect(builds()).toEqual([]);
});

test('a work folder has one user at a time, and the wait for it can be interrupted', async () => {
  await withWorkFolder('shared', {}, async () => {
    const controller = new AbortController();
    const progress = (line: string) => controller.abort(new Error(line));
    const second = withWorkFolder('shared', { progress, signal: controller.signal }, async () => 'entered');
    await expect(second).rejects.toThrow('Waiting for another build of shared');
  });
});

test('a build that fails by itself is not tried again, and costs the work folder nothing', async () => {
  const work = vi.fn(async (folder: string) => {
    writeFileSync(join(folder, 'compiled'), '');
    await runTool('false', [], { doing: 'Building' });
  });
  await expect(withWorkFolder('shared', {}, work)).rejects.toThrow('Building failed');
  await expect(withWorkFolder('shared', {}, work)).rejects.toThrow('Building failed');
  expect(work).toHaveBeenCalledTimes(2);
  expect(readdirSync(join(cacheFolder(), 'work/shared'))).toEqual(['compiled']);
});
