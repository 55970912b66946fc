// Every socket, store, token and TPM that these tests guard is one that they made.
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { prepareService, serviceConfig } from '@parsec-conformance/targets';
import { parse, stringify } from 'smol-toml';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { cli, testFolder } from '../../../test/helpers/cli.js';
import { coldBuildMs, lacks, skipsLiveTests } from '../../../test/helpers/needs.js';
import { renderVerification, verifyUpgrade } from '../src/index.js';
import { makeHardware } from '../src/matrix/hardware.js';
import { writeStore } from '../src/matrix/write-store.js';
import { absolutePaths, device, fates, hashFolder, standIn } from './helpers.js';

afterEach(() => void vi.unstubAllEnvs());

const tpmTable = (folder: string) =>
  `\n[[provider]]\nprovider_type = "Tpm"\nkey_info_manager = "store"\ntcti = "device:${folder}/tpm"\nowner_hierarchy_auth = ""\n`;

describe('what the service is given', () => {
  test('names nothing of the original: no store, no socket, no TPM', async () => {
    const { workdir, configPath } = device(
      '1.5.0/mbed-crypto-on-disk',
      (text, folder) =>
        absolutePaths(text, folder).replace('[listener]', `[listener]\nsocket_path = "${folder}/live.sock"`) +
        tpmTable(folder),
    );
    const { bin, seen } = standIn('exit 1');
    const verification = await verifyUpgrade({ configPath, serviceBin: bin });
    expect(seen()).not.toContain(workdir);
    expect(parse(seen()).provider).toMatchObject([{ provider_type: 'MbedCrypto' }]);
    expect(verification).toMatchObject({
      providersLeftOut: ['Tpm'],
      starts: false,
      agrees: false,
      ok: false,
    });
    await verifyUpgrade({ configPath, serviceBin: bin, allowProviders: ['tpm'] });
    expect(seen()).toContain(`device:${workdir}/tpm`);
  });

  test('has a private path even for a store that the config leaves at its default', async () => {
    const { workdir, configPath } = device('1.5.0/mbed-crypto-sqlite', (text) =>
      text.replace(/^sqlite_db_path.*$/m, ''),
    );
    const folder = join(workdir, 'var/lib/parsec/kim-mappings/sqlite');
    mkdirSync(folder, { recursive: true });
    renameSync(join(workdir, 'mappings.sqlite3'), join(folder, 'sqlite-key-info-manager.sqlite3'));
    const { bin, seen } = standIn('exit 1');
    await verifyUpgrade({ configPath, root: workdir, serviceBin: bin });
    expect(parse(seen()).key_manager[0].sqlite_db_path).toMatch(/\/parsec-\w+\/store-0\//);
  });

  test('has no link through which it could change the original', async () => {
    const { workdir, configPath } = device('1.5.0/mbed-crypto-on-disk');
    for (const name of ['mappings/YXBw', '0000000000000002.psa_its']) {
      const moved = join(workdir, `moved-${name.length}`);
      renameSync(join(workdir, name), moved);
      symlinkSync(moved, join(workdir, name));
    }
    const before = hashFolder(workdir);
    const { bin } = standIn('rm ../store-0/store/YXBw/1/* && : > 0000000000000002.psa_its');
    const verification = await verifyUpgrade({ configPath, serviceBin: bin });
    expect(fates(verification)).toMatchObject({ 'rsa-sign': 'deleted', 'clé ~~~ ???': 'blocked' });
    expect(hashFolder(workdir)).toBe(before);
  });

  test('has a private socket though the config names none, and none handed down by systemd', async () => {
    vi.stubEnv('LISTEN_FDS', '1');
    const { configPath } = device('1.5.0/mbed-crypto-on-disk');
    const { bin, seen } = standIn('echo "fds: ${LISTEN_FDS:-none}"');
    const { log } = await verifyUpgrade({ configPath, serviceBin: bin });
    expect(parse(seen()).listener.socket_path).toMatch(/\/parsec-\w+\/parsec.sock$/);
    expect(log).toBe('fds: none\n');
  });

  test('is closed to other users, and removed on Ctrl-C', async () => {
    const [temporary, signs] = [testFolder(), testFolder()];
    const { configPath } = device('1.5.0/mbed-crypto-on-disk');
    const { bin } = standIn(`ln -s "$PWD" ${signs}/work; exec sleep 600`);
    const run = cli(['kim', 'verify', '--config', configPath, '--service-bin', bin], {
      env: { TMPDIR: temporary },
    });
    await vi.waitUntil(() => existsSync(join(signs, 'work')), { timeout: 60_000 });
    expect(statSync(join(signs, 'work')).mode & 0o777).toBe(0o700);
    expect(readdirSync(temporary)).not.toEqual([]);
    run.kill('SIGINT');
    expect(await run).toMatchObject({ failed: true, stdout: '' });
    expect(readdirSync(temporary)).toEqual([]);
  });
});

describe.skipIf(skipsLiveTests())('the real 1.5.0', { timeout: coldBuildMs }, () => {
  test('neither uses nor replaces the socket in the config', async () => {
    const socketPath = join(testFolder(), 'live.sock');
    const onConnection = vi.fn();
    const server = createServer(onConnection).listen(socketPath);
    onTestFinished(() => void server.close());
    await once(server, 'listening');
    const { ino, ctimeMs } = statSync(socketPath);
    const { configPath } = device('1.5.0/mbed-crypto-on-disk', (text) =>
      text.replace('[listener]', `[listener]\nsocket_path = "${socketPath}"`),
    );
    expect(await verifyUpgrade({ configPath, to: '1.5.0' })).toMatchObject({ ok: true });
    expect(statSync(socketPath)).toMatchObject({ ino, ctimeMs });
    expect(onConnection).not.toHaveBeenCalled();
  });

  test('writes to the TPM in the config only when allowed to', async () => {
    const { workdir, configPath } = device(
      '1.5.0/mbed-crypto-on-disk',
      (text, folder) => text + tpmTable(folder),
    );
    const tpm = join(workdir, 'tpm');
    writeFileSync(tpm, '');
    expect(await verifyUpgrade({ configPath, to: '1.5.0' })).toMatchObject({ starts: true });
    expect(readFileSync(tpm)).toHaveLength(0);
    await verifyUpgrade({ configPath, to: '1.5.0', allowProviders: ['Tpm'] });
    expect(readFileSync(tpm)).not.toHaveLength(0);
  });

  describe.skipIf(lacks('softhsm2-util', 'swtpm', 'socat'))('with keys in hardware', () => {
    test.each(['Pkcs11', 'Tpm'] as const)('tries those of %s only when allowed to', async (provider) => {
      const hardware = await makeHardware(provider, testFolder());
      onTestFinished(() => hardware.stop?.());
      vi.stubEnv('SOFTHSM2_CONF', hardware.env?.SOFTHSM2_CONF);
      const { workdir, configPath } = device('1.5.0/mbed-crypto-on-disk');
      const recipe = { manager: 'OnDisk', provider, keys: 'usual' } as const;
      await writeStore(await prepareService('1.5.0'), recipe, hardware, workdir);
      const providers = [{ provider_type: 'MbedCrypto' } as const, hardware.provider];
      writeFileSync(configPath, stringify(serviceConfig({ providers })));
      const before = hashFolder(workdir);
      const inHardware = ({ keys }) =>
        keys.filter((key) => key.provider !== 1).map(({ observed }) => observed);

      const guarded = await verifyUpgrade({ configPath, from: '1.5.0', to: '1.5.0' });
      expect(inHardware(guarded)).toEqual(['unknown', 'unknown']);
      expect(renderVerification(guarded)).toContain('The others are not verified.');
      const allowed = await verifyUpgrade({
        configPath,
        from: '1.5.0',
        to: '1.5.0',
        allowProviders: [provider],
      });
      expect(inHardware(allowed)).toEqual(['loads', 'loads']);
      expect(allowed.ok).toBe(true);
      expect(hashFolder(workdir)).toBe(before);
    });
  });
});
