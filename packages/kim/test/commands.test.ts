import { expect, test } from 'vitest';
import { cli } from '../../../test/helpers/cli.js';
import {
  attributes,
  Device,
  hex,
  mbed,
  oldFormat,
  pkcs11,
  tpm,
  tpmId,
  tpmLegacyId,
  tpmSecret,
} from './device.js';

const kim = (device, line) => cli(['kim', ...line.split(' ')], { cwd: device.folder });

test('a folder in place of the config is refused with the file to name', async () => {
  const device = new Device().key('tls');
  const { exitCode, stderr } = await kim(device, 'check --config . --to 1.5.0');
  expect([exitCode, stderr]).toEqual([
    2,
    expect.stringMatching(/is a folder\.\nName the file, \S+\/config\.toml\./),
  ]);
});

test('an upgrade from 0.6.0: the check fails, a migration is refused, then made, and its check passes', async () => {
  const device = new Device({ provider: [mbed, pkcs11] })
    .key('tls', { file: oldFormat })
    .map('tls', 2, hex('01020304'));
  const upgrade = '--config config.toml --from 0.6.0 --to 1.5.0';
  const check = await kim(device, `check ${upgrade} --json`);
  expect(check.exitCode).toBe(1);
  expect(JSON.parse(check.stdout)).toMatchObject({
    starts: false,
    findings: ['key-file-old-format', 'pkcs11-id-reversed', 'name-clash'].map((code) => ({
      code,
      message: expect.any(String),
      remedy: expect.any(String),
    })),
    keys: [1, 2].map((provider) => ({ application: 'app', name: 'tls', provider, fate: 'blocked' })),
  });

  const refused = await kim(device, `migrate ${upgrade} --out new`);
  expect(refused.exitCode).toBe(1);
  const [suggestion] = /--rename \S+/.exec(refused.stdout);
  expect(await kim(device, `migrate ${upgrade} --out new ${suggestion}`)).toMatchObject({
    exitCode: 0,
    stderr: '',
  });
  const after = await kim(device, 'check --config new/config.toml --to 1.5.0 --all');
  expect(after.exitCode).toBe(0);
  expect(after.stdout).toMatch(/^unknown +app +2 Pkcs11 +tls-2$/m);
  expect(after.stdout).toContain('1 key cannot be confirmed from the files and 1 key loads.');
});

test('inspect shows every column, and no secret in any form', async () => {
  const device = new Device({ provider: [tpm] })
    .map('new', 3, tpmId)
    .map('old', 3, tpmLegacyId(), { attributes: attributes({ lifetime: [2, 0x0103] }) });
  const [text, json] = await Promise.all([
    kim(device, 'inspect mappings'),
    kim(device, 'inspect mappings --json'),
  ]);
  expect(text.stdout.split('\n').at(-1).split(/ {2,}/)).toEqual([
    'app',
    '-',
    '3 Tpm',
    'old',
    'ecc_key_pair(SECP_R1)',
    '256',
    'ecdsa(SHA_256)',
    'custom(persistence 3, location 1)',
    'legacy TPM context',
    'sign_message,verify_message,sign_hash,verify_hash',
  ]);
  expect(JSON.parse(json.stdout).keys.map(({ id }) => id)).toEqual([
    { form: 'tpm-key-material', contextBytes: 0, hasPrivatePart: true },
    { form: 'tpm-legacy-context', contextBytes: 90, hasAuthValue: true },
  ]);
  for (const encoding of ['utf8', 'hex', 'base64'])
    expect(text.stdout + json.stdout).not.toContain(tpmSecret.toString(encoding).slice(0, 12));
});

test('control characters in names and paths never reach the terminal', async () => {
  const name = 'a\x1b[2J\x9b\u202e\rb';
  const device = new Device()
    .map(name, 1, hex('09000000'), { application: name })
    .write(`mappings/YXBw/1/${name}`, '')
    .write(`mappings/${name}`, '');
  const upgrade = '--config config.toml --from 1.0.0 --to 1.5.0';
  for (const line of ['inspect mappings', `check ${upgrade}`, `migrate ${upgrade} --out new`]) {
    const { stdout, exitCode } = await kim(device, line);
    expect(exitCode).toBe(1);
    expect(stdout).toContain(String.raw`a\x1b[2J\x9b\u202e\x0db`);
    expect(stdout.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
  }
});

test.for([
  ['check --config config.toml --to 0.9.0', 'no rules for service release "0.9.0"'],
  ['check --config absent.toml --to 1.5.0', 'it does not exist'],
  ['check --config broken.toml --to 1.5.0', 'broken.toml:2:'],
  ['check --config config.toml --to 1.5.0 --features tpm', 'is not a provider or authenticator feature'],
  ['inspect config.toml', 'is not a key store'],
  ['inspect .', 'is not the store itself'],
  ['inspect absent', 'it does not exist'],
])('kim %s exits 2 with the cause', async ([line, cause]) => {
  const { exitCode, stdout, stderr } = await kim(
    new Device().write('broken.toml', 'user_pin = "pin-4711"\nslot = = 1\n'),
    line,
  );
  expect({ exitCode, stdout }).toEqual({ exitCode: 2, stdout: '' });
  expect(stderr).toContain(cause);
  expect(stderr).not.toMatch(/pin-4711|\n +at /);
});
