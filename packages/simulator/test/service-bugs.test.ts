// The bugs that docs/simulator.md lists. A release that fixes one fails here, and the simulator can then follow it.
import { generateKeyPairSync } from 'node:crypto';
import { type OperationName, statusName } from '@parsec-conformance/codec';
import { prepareService } from '@parsec-conformance/targets';
import { describe, expect, onTestFinished, test } from 'vitest';
import { coldBuildMs, lacks, skipsLiveTests } from '../../../test/helpers/needs.js';
import { createSimulator } from '../src/index.js';
import { askService, frameOf } from './comparison/twin.js';
import { callerOf, direct, eccPair, ecdsa, keyAttributes, signingKey } from './helpers.js';

type Call = [operation: OperationName, body: object, status: string];

const generate = (attributes: object, status = 'Success'): Call => [
  'PsaGenerateKey',
  { key_name: 'k', attributes },
  status,
];
const canDo = (check_type: string, attributes: object, status: string): Call => [
  'CanDoCrypto',
  { check_type, attributes },
  status,
];
const sign = (alg: object, status: string): Call => [
  'PsaSignHash',
  { key_name: 'k', alg, hash: '11'.repeat(32) },
  status,
];
const ecdh = { key_agreement: { raw: 'ECDH' } };
const deterministic = { deterministic_ecdsa: { hash_alg: 'SHA_256' } };
const fullTag = { aead_with_shortened_tag: { aead_alg: 'CCM', tag_length: 16 } };
const oddAes = keyAttributes('aes', 100, 'export', 'none');
const longTag = (tag_length: number) => ({ aead_with_shortened_tag: { aead_alg: 'GCM', tag_length } });
const encrypt = (alg: object, plaintext: string, status: string): Call => [
  'PsaAeadEncrypt',
  { key_name: 'k', alg, nonce: '00'.repeat(12), plaintext },
  status,
];
const gcm = { aead_with_default_length_tag: 'GCM' };

const bugs: Record<string, Call[]> = {
  'P-384 is refused unless its size is left out': [
    generate({ ...signingKey, key_bits: 384 }, 'PsaErrorInvalidArgument'),
    canDo('GENERATE', { ...signingKey, key_bits: 284 }, 'Success'),
    [
      'PsaImportKey',
      { key_name: 'k', attributes: { ...signingKey, key_bits: 0 }, data: '11'.repeat(48) },
      'Success',
    ],
    sign(ecdsa, 'Success'),
  ],
  'a deterministic ECDSA key cannot sign': [
    generate(keyAttributes(eccPair('SECP_R1'), 256, 'sign_hash', { asymmetric_signature: deterministic })),
    sign(deterministic, 'PsaErrorNotPermitted'),
    sign(ecdsa, 'PsaErrorNotPermitted'),
  ],
  'a tag shortened to 16 bytes is not permitted by its own policy': [
    generate(keyAttributes('aes', 128, 'encrypt', { aead: fullTag })),
    encrypt(fullTag, '01', 'PsaErrorNotPermitted'),
  ],
  'a policy for a tag of 68 bytes permits one of 4': [
    generate(keyAttributes('aes', 128, 'encrypt', { aead: longTag(68) })),
    encrypt(longTag(4), '01', 'Success'),
  ],
  'AEAD refuses an empty plaintext': [
    generate(keyAttributes('aes', 128, 'encrypt', { aead: gcm })),
    encrypt(gcm, '', 'PsaErrorInvalidArgument'),
  ],
  'a cipher key cannot be exported, and is destroyed with an error': [
    generate(keyAttributes('aes', 128, 'export', { cipher: 'CTR' })),
    ['PsaExportKey', { key_name: 'k' }, 'PsaErrorNotSupported'],
    ['PsaDestroyKey', { key_name: 'k' }, 'PsaErrorNotSupported'],
    ['PsaDestroyKey', { key_name: 'k' }, 'PsaErrorDoesNotExist'],
  ],
  'CanDoCrypto contradicts PsaGenerateKey both ways': [
    canDo('GENERATE', oddAes, 'Success'),
    generate(oddAes, 'PsaErrorInvalidArgument'),
    canDo('GENERATE', keyAttributes(eccPair('SECP_R1'), 256, 'derive', ecdh), 'PsaErrorNotSupported'),
    generate(keyAttributes(eccPair('SECP_R1'), 256, 'derive', ecdh)),
  ],
};

const rsa = generateKeyPairSync('rsa', { modulusLength: 1024 }).privateKey.export({
  type: 'pkcs1',
  format: 'der',
});
const oaep = { rsa_oaep: { hash_alg: 'SHA_512' } };
const oaepKey = {
  key_name: 'k',
  attributes: keyAttributes('rsa_key_pair', 1024, 'decrypt', { asymmetric_encryption: oaep }),
  data: rsa,
};
const oaepDecryption = { key_name: 'k', alg: oaep, ciphertext: '01' };

test.each(Object.entries(bugs))('in the simulator, %s', (_, calls) => {
  const call = callerOf(createSimulator());
  expect(calls.map(([operation, body]) => call(operation, body).status)).toEqual(
    calls.map(([, , status]) => status),
  );
});

test('the simulator refuses OAEP with a hash that is too long for the key, and goes on', () => {
  const call = callerOf(createSimulator());
  expect(call('PsaImportKey', oaepKey).status).toBe('Success');
  expect(call('PsaAsymmetricDecrypt', oaepDecryption).status).toBe('PsaErrorInvalidArgument');
  expect(call('PsaExportPublicKey', { key_name: 'k' }).status).toBe('Success');
});

describe.skipIf(skipsLiveTests() || lacks('cargo'))('in service 1.5.0', { timeout: coldBuildMs }, () => {
  async function startService() {
    const service = await (await prepareService('1.5.0')).start();
    onTestFinished(() => service.stop());
    const call = async (operation: OperationName, body: object, application = 'alice') =>
      statusName((await askService(service, frameOf(direct(application), operation, body))).header.status);
    return { service, call };
  }

  test.each(Object.entries(bugs))('%s', async (_, calls) => {
    const { call } = await startService();
    for (const [operation, body, status] of calls)
      expect([operation, await call(operation, body)]).toEqual([operation, status]);
  });

  test('OAEP with a hash that is too long for the key ends the use of keys for every application', async () => {
    const { service, call } = await startService();
    expect(await call('PsaImportKey', oaepKey)).toBe('Success');
    await expect(call('PsaAsymmetricDecrypt', oaepDecryption)).rejects.toThrow(
      /closed the connection|ECONNRESET/,
    );
    await expect(call('PsaGenerateKey', { key_name: 'k', attributes: signingKey }, 'bob')).rejects.toThrow(
      /closed the connection|ECONNRESET/,
    );
    expect(await call('Ping', {})).toBe('Success');
    await expect.poll(() => service.log()).toContain('capacity overflow');
  });
});
