import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'smol-toml';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { coldBuildMs, skipsLiveTests } from '../../../test/helpers/needs.js';
import { prepareService, serviceConfig, ServiceExitedError } from '../src/index.js';
import { serviceRelease } from '../src/services/releases.js';

afterEach(() => void vi.unstubAllEnvs());

function program(script: string) {
  const bin = join(testFolder(), 'parsec');
  writeFileSync(bin, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return { bin };
}

test('a release without a recipe is refused, with the list', async () => {
  await expect(prepareService('1.5')).rejects.toMatchObject({
    remedy: expect.stringContaining('1.4.1, 1.5.0'),
  });
});

test.each([
  ['0.7.0', '0.7.2'],
  ['1.4.0', '1.4.1'],
  ['1.0.0-rc.1', '1.0.0'],
  ['2.10.0', '1.5.0'],
])('%s, which is not listed, is built with the recipe of %s', (version, listed) => {
  expect(serviceRelease(version)).toEqual({ ...serviceRelease(listed), version });
});

test('without Rust a release is unavailable, with the command that gets it', async () => {
  vi.stubEnv('PATH', testFolder());
  await expect(prepareService('1.5.0')).rejects.toMatchObject({
    name: 'UnavailableError',
    remedy: expect.stringContaining('rustup'),
  });
});

test('a program that is missing, or too old to take a socket path, is refused', async () => {
  await expect(prepareService({ bin: join(testFolder(), 'absent') })).rejects.toThrow('it does not exist');
  await expect(prepareService(program('echo parsec-service 0.4.0'))).rejects.toThrow('private socket');
});

test("a config's own socket never reaches the service", async () => {
  const workdir = testFolder();
  const theirs = join(workdir, 'theirs.sock');
  const service = await prepareService(
    program('[ "$1" = --config ] && cp "$2" seen.toml; echo refused; exit 1'),
  );
  const config = { ...serviceConfig(), listener: { socket_path: theirs } };
  await expect(service.start({ workdir, config })).rejects.toMatchObject({
    ended: 'exit code 1',
    log: 'refused\n',
  });
  const given = parse(readFileSync(join(workdir, 'seen.toml'), 'utf8')).listener.socket_path;
  expect(given).not.toBe(theirs);
  expect(existsSync(dirname(given))).toBe(false);
});

describe.skipIf(skipsLiveTests())('the real 1.5.0', { timeout: coldBuildMs }, () => {
  test('runs twice at once, and leaves nothing behind', async () => {
    const service = await prepareService('1.5.0');
    const running = await Promise.all([service.start(), service.start({ manager: 'SQLite' })]);
    expect(running.map(({ socketPath }) => statSync(socketPath).isSocket())).toEqual([true, true]);
    await Promise.all(running.map((each) => each.stop()));
    expect(await Promise.all(running.map(({ ended }) => ended))).toEqual(['exit code 0', 'exit code 0']);
    expect(running.filter(({ workdir }) => existsSync(workdir))).toEqual([]);
  });

  test('comes from a warm cache with no step run and no network', async () => {
    await prepareService('1.5.0');
    vi.stubEnv('CARGO_NET_OFFLINE', 'true');
    const progress = vi.fn();
    await prepareService('1.5.0', { progress });
    expect(progress).not.toHaveBeenCalled();
  });

  test('refusing its config is an outcome of its own, with the log', async () => {
    const failure = await (await prepareService('1.5.0')).start({ config: {} }).catch((error) => error);
    expect(failure).toBeInstanceOf(ServiceExitedError);
    expect(failure.log).toContain('core_settings');
  });
});
