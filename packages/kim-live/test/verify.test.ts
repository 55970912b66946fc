import { existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { listCachedBuilds, prepareService } from '@parsec-conformance/targets';
import { describe, expect, onTestFinished, test } from 'vitest';
import { cli } from '../../../test/helpers/cli.js';
import { coldBuildMs, skipsLiveTests } from '../../../test/helpers/needs.js';
import { renderVerification, verifyUpgrade } from '../src/index.js';
import { runSql } from '../src/sqlite.js';
import { absolutePaths, device, fates, hashFolder, recordings, standIn } from './helpers.js';

const asPeers = (text: string) => text.replace('"Direct"', '"UnixPeerCredentials"');

test.each([
  ['1.5.0/tpm-on-disk', ['--to', '1.5.0'], 'add --allow-provider Tpm'],
  ['1.5.0/mbed-crypto-on-disk', ['--to', '1.5.0', '--workdir', recordings], 'no store to verify'],
  ['1.5.0/mbed-crypto-on-disk', [], 'Give --to VERSION or --service-bin PATH'],
  ['1.5.0/mbed-crypto-on-disk', ['--to', '0.9.0'], 'no rules for service release'],
  ['1.5.0/mbed-crypto-on-disk', ['--to', '0.5.0'], 'no recipe to build'],
  ['1.5.0/mbed-crypto-on-disk', ['--to', '1.5.0', '--allow-provider', 'all'], 'Choose from Pkcs11, Tpm'],
])('%s with %j cannot be checked', async (id, args, message) => {
  const { exitCode, stderr } = await cli(['kim', 'verify', '--config', device(id).configPath, ...args]);
  expect(stderr).toContain(message);
  expect(exitCode).toBe(2);
});

test('a manager of an unknown type is refused, since its store could be anywhere', async () => {
  const { configPath } = device('1.5.0/mbed-crypto-on-disk', (text) => text.replace('"OnDisk"', '"Redis"'));
  await expect(verifyUpgrade({ configPath, serviceBin: standIn('').bin })).rejects.toThrow('"Redis"');
});

test("control characters in names and in the service's log reach the terminal escaped", async () => {
  const { workdir, configPath } = device('1.5.0/mbed-crypto-sqlite');
  await runSql(
    join(workdir, 'mappings.sqlite3'),
    'UPDATE key_mapping SET key_name = key_name || char(155, 8238)',
  );
  const shown = renderVerification(
    await verifyUpgrade({ configPath, serviceBin: standIn("printf '\\033[2J'").bin }),
  );
  expect(shown).toContain('rsa-sign\\x9b\\u202e');
  expect(shown).toContain('| \\x1b[2J');
});

describe.skipIf(skipsLiveTests())('with the real 1.5.0', { timeout: coldBuildMs }, () => {
  test('uses every key of a valid store, and exits 0', async () => {
    const { configPath } = device('0.8.1/mbed-crypto-on-disk');
    const { exitCode, stdout } = await cli([
      'kim',
      'verify',
      '--config',
      configPath,
      '--to',
      '1.5.0',
      '--json',
    ]);
    const { keys } = JSON.parse(String(stdout));
    expect(keys.map(({ operation }) => operation).sort()).toEqual(['decrypt', 'decrypt', 'sign', 'sign']);
    expect(exitCode).toBe(0);
  });

  test.each(['0.8.1/mbed-crypto-on-disk', '1.5.0/mbed-crypto-sqlite'])(
    'sees a dangling mapping erased from the copy of %s, and not from the original',
    async (id) => {
      const { workdir, configPath } = device(id, absolutePaths);
      rmSync(join(workdir, '0000000000000002.psa_its'));
      const before = hashFolder(workdir);
      const { exitCode, stdout } = await cli(['kim', 'verify', '--config', configPath, '--to', '1.5.0']);
      expect(stdout).toMatch(/deleted +"rsa-sign"/);
      expect(stdout).toContain('3 keys load and 1 key is lost or blocked.');
      expect(exitCode).toBe(1);
      expect(hashFolder(workdir)).toBe(before);
    },
  );

  test('sees that keys whose files have traded places cannot be used', async () => {
    const { workdir, configPath } = device('1.5.0/mbed-crypto-sqlite');
    // Two valid key files trade places, so an RSA mapping leads to an AES key.
    const [one, other, parked] = ['0000000000000002.psa_its', '0000000000000005.psa_its', 'x'].map((name) =>
      join(workdir, name),
    );
    for (const [from, to] of [
      [one, parked],
      [other, one],
      [parked, other],
    ])
      renameSync(from, to);
    const verification = await verifyUpgrade({ configPath, to: '1.5.0' });
    expect(fates(verification)).toMatchObject({
      'rsa-sign': 'unusable',
      'aes-gcm': 'unusable',
      'rsa-oaep': 'loads',
    });
    expect(verification.ok).toBe(false);
  });

  test("reaches other uids' keys, and no row of another authenticator", async () => {
    const { workdir, configPath } = device('1.5.0/mbed-crypto-sqlite', asPeers);
    await runSql(
      join(workdir, 'mappings.sqlite3'),
      `UPDATE key_mapping SET application_name = '4242' WHERE application_name = 'app';
       UPDATE key_mapping SET authenticator_id = 3 WHERE key_name != 'aes-gcm'`,
    );
    const verification = await verifyUpgrade({ configPath, to: '1.5.0' });
    expect(fates(verification)).toEqual({
      'rsa-sign': 'loads',
      'rsa-oaep': 'loads',
      'aes-gcm': 'hidden',
      'clé ~~~ ???': 'hidden',
    });
    expect(verification.agrees).toBe(true);
  });

  test('a build without the direct authenticator still shows the keys of our own uid', async () => {
    await prepareService('1.5.0');
    const real = listCachedBuilds().find(({ name }) => name === 'parsec-service 1.5.0')!.path;
    const { bin } = standIn(`grep -q '"Direct"' "$2" && exit 1\nexec '${real}/parsec' "$@"`);
    const { workdir, configPath } = device('1.5.0/mbed-crypto-sqlite', asPeers);
    await runSql(
      join(workdir, 'mappings.sqlite3'),
      `UPDATE key_mapping SET authenticator_id = 3, application_name = ${process.geteuid!()} + (key_name != 'rsa-sign')`,
    );
    expect(fates(await verifyUpgrade({ configPath, serviceBin: bin }))).toMatchObject({
      'rsa-sign': 'loads',
      'aes-gcm': 'unknown',
    });
  });

  test('fails on a socket that the service could not open, and still tries the keys', async () => {
    const { configPath } = device('1.5.0/mbed-crypto-sqlite', (text, workdir) =>
      text.replace('[listener]', `[listener]\nsocket_path = "${workdir}/absent/parsec.sock"`),
    );
    expect(await verifyUpgrade({ configPath, to: '1.5.0' })).toMatchObject({
      ok: false,
      agrees: true,
      findings: [{ code: 'socket-unusable' }],
    });
  });

  test('fails on a change of owner that the service cannot show, until it is accepted', async () => {
    const { workdir, configPath } = device('1.5.0/mbed-crypto-on-disk', asPeers);
    rmSync(join(workdir, 'mappings/esO8cmljaC9hcHA='), { recursive: true });
    renameSync(join(workdir, 'mappings/YXBw'), join(workdir, 'mappings/MTAwMA=='));
    const newConfig = join(recordings, '1.5.0/mbed-crypto-on-disk/config.toml');
    const command = ['kim', 'verify', '--config', configPath, '--new-config', newConfig, '--to', '1.5.0'];
    expect(await cli(command)).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining('authenticator-changed'),
    });
    expect((await cli([...command, '--accept', 'authenticator:UnixPeerCredentials=Direct'])).exitCode).toBe(
      0,
    );
  });

  test('works beside a service that is running on the store', async () => {
    const { workdir, configPath } = device('1.5.0/mbed-crypto-sqlite');
    const running = await (await prepareService('1.5.0')).start({ workdir, manager: 'SQLite' });
    onTestFinished(() => running.stop());
    expect(await verifyUpgrade({ configPath, to: '1.5.0' })).toMatchObject({ ok: true });
    expect(existsSync(running.socketPath)).toBe(true);
  });
});
