// Generated steps. They are plain data, so that a failing sequence can be shrunk and printed.
import fc from 'fast-check';
import type { OperationName } from '@parsec-conformance/codec';
import * as values from './values.js';
import { bytes, edit, mostly, oneOf } from './values.js';

const rarely = <T>(value: fc.Arbitrary<T>, weight = 9) => mostly(oneOf(undefined), value, weight);

export const admin = 'admin';
// The last two sort differently in UTF-8 and in UTF-16.
const application = mostly(
  oneOf('alice', 'bob', admin),
  oneOf('Alice', '__proto__', '\ufeffbob', '\uff21', '🔑'),
);
const keyName = mostly(
  oneOf('a', 'b', 'c', 'd'),
  oneOf('', 'A', 'clé/鍵', '\ufeffa', 'a\0b', 'k'.repeat(300)),
);

const headerChange = fc.record(
  {
    magic_number: rarely(oneOf(0, 0x10a7c05e), 20),
    header_size: rarely(oneOf(0, 29, 31, 34, 0xffff), 15),
    major_version_number: rarely(oneOf(0, 2), 20),
    minor_version_number: rarely(oneOf(1), 20),
    flags: rarely(fc.nat(0xffff), 3),
    provider: rarely(fc.nat(7), 3),
    session_handle: rarely(oneOf('77', String(2n ** 64n - 1n)), 2),
    content_type: rarely(oneOf(1, 255)),
    accept_type: rarely(oneOf(1, 255)),
    auth_type: rarely(fc.nat(6), 3),
    content_length: rarely(oneOf(0, 3, 5000, 2 ** 20, 2 ** 20 + 1, 2 ** 32 - 1)),
    auth_length: rarely(oneOf(0, 1, 4, 0xffff)),
    opcode: rarely(mostly(fc.nat(34), oneOf(0x10001)), 2),
    status: rarely(fc.nat(0xffff), 3),
    reserved: rarely(oneOf(1, 256), 20),
  },
  { noNullPrototype: true },
);

/** Fields with any wire type, groups, and numbers of 5, 10 and 11 bytes. */
const protobufPiece = fc.oneof(
  fc
    .tuple(
      fc.nat(55),
      oneOf('', '00', '01', '0100', '020a00', '8180808010', 'ffffffffffffffffff01', 'ffffffffffffffffff02'),
    )
    .map(([tag, rest]) => Buffer.of(tag).toString('hex') + rest),
  oneOf(
    '7b7c',
    '7b08017c',
    '7b74',
    '7b7b7c7c',
    '7d01020304',
    '790102030405060708',
    'f8ffffff0f00',
    'f8ffffff1f00',
    '8a000162',
  ),
);

const damage = fc.oneof(
  fc.record({ header: headerChange }),
  fc.record({ header: headerChange, body: edit }),
  fc.record({ body: edit }),
  fc.record({
    moreBody: fc.array(protobufPiece, { minLength: 1, maxLength: 2 }).map((pieces) => pieces.join('')),
  }),
  fc.record({ auth: edit }),
  fc.record({ header: oneOf({ auth_type: 0 }) }),
  fc.record({ frame: edit }),
);

const request = (operation: OperationName, fields: Record<string, fc.Arbitrary<unknown>> = {}) =>
  fc.record({ kind: oneOf('request' as const), operation: oneOf(operation), body: fc.record(fields) });

const input = bytes(0, 1, 64, 200);
const attestation = (fields: object) => oneOf({ activate_credential: fields }, {}, undefined);

const keylessRequest = fc.oneof(
  ...(['Ping', 'ListProviders', 'ListAuthenticators', 'ListKeys', 'ListClients'] as const).map((name) =>
    request(name),
  ),
  request('ListOpcodes', { provider_id: mostly(fc.nat(6), oneOf(256, 257)) }),
  request('DeleteClient', { client: mostly(application, oneOf('')) }),
  request('PsaGenerateRandom', {
    size: mostly(fc.nat(2000), oneOf(2 ** 20 + 1, 2 ** 32, String(2n ** 64n - 1n)), 3),
  }),
  request('PsaHashCompute', { alg: values.hash, input }),
  fc.record({ kind: oneOf('compare hash' as const), alg: values.hash, input, edit: rarely(edit, 1) }),
  fc.oneof(
    request('PsaCipherEncrypt', { key_name: keyName, alg: values.cipher, plaintext: input }),
    request('PsaCipherDecrypt', { key_name: keyName, alg: values.cipher, ciphertext: input }),
    request('PsaSignMessage', { key_name: keyName, alg: values.signature, message: input }),
    request('PsaVerifyMessage', { key_name: keyName, alg: values.signature, message: input }),
    request('PsaMacCompute', { key_name: keyName }),
    request('AttestKey', { attested_key_name: keyName, parameters: attestation({ secret: '01' }) }),
    request('PrepareKeyAttestation', { parameters: attestation({ attested_key_name: 'a' }) }),
  ),
);

const canDoCrypto = request('CanDoCrypto', {
  check_type: mostly(oneOf('USE', 'GENERATE', 'IMPORT'), oneOf('DERIVE', 0, 9)),
  attributes: mostly(values.attributes, oneOf(undefined, {}), 30),
});

const importing = fc.record({
  kind: oneOf('import' as const),
  name: keyName,
  attributes: values.attributes,
  omitsBits: mostly(oneOf(false), oneOf(true), 2),
  /** Which of the sample keys of that type and size, and in which encoding. */
  sample: fc.nat(1000),
  edit: rarely(edit, 4),
});

const creation = fc.oneof(
  request('PsaGenerateKey', { key_name: keyName, attributes: values.attributes }),
  importing,
);

const use = fc.record({
  kind: oneOf('use' as const),
  /** Counts back from the newest key. Its owner is the caller, unless `asStranger`. */
  key: mostly(oneOf(0), fc.nat(5), 2),
  asStranger: mostly(oneOf(false), oneOf(true), 15),
  /** By default the operations that the key's policy is for. */
  other: mostly(
    oneOf(undefined),
    fc.oneof(
      oneOf(
        'PsaExportKey',
        'PsaExportPublicKey',
        'PsaExportKey',
        'PsaExportPublicKey',
        'PsaDestroyKey' as const,
      ),
      fc.oneof(
        fc.record({ asymmetric_signature: values.signature }),
        fc.record({ asymmetric_encryption: values.encryption }),
        fc.record({ aead: values.aead }),
        fc.record({ key_agreement: fc.record({ raw: values.rawAgreement }) }),
      ),
    ),
    2,
  ),
  /** Verify or decrypt what a witness key has made. */
  isReverse: fc.boolean(),
  /** For a policy that allows any hash. */
  hash: mostly(values.hashName, oneOf('ANY')),
  text: mostly(
    bytes(1, 16, 20, 32, 47),
    mostly(bytes(0, 62, 63, 117, 118, 245, 246), bytes(65535, 65536)),
    3,
  ),
  hasHashLength: mostly(oneOf(true), oneOf(false)),
  nonce: mostly(bytes(12), bytes(0, 1, 6, 7, 8, 13, 14, 16, 129), 2),
  extra: mostly(oneOf(''), mostly(bytes(1, 14, 40), bytes(0xfeff, 0xff00), 20), 2),
  sample: fc.nat(1000),
  edit: rarely(edit, 2),
});

const sent = <T>(action: fc.Arbitrary<T>) => fc.record({ application, action, damage: rarely(damage, 7) });

const step = fc.oneof(
  sent(keylessRequest),
  sent(keylessRequest),
  sent(canDoCrypto),
  sent(creation),
  sent(use),
);
const keyAndUses = fc.tuple(sent(creation), sent(use), sent(use), sent(use), sent(use));

export const sequence = fc
  .array(fc.oneof(keyAndUses, fc.tuple(step, step, step)), { minLength: 1, maxLength: 16, size: 'max' })
  .map((groups) => groups.flat());

type Of<T> = T extends fc.Arbitrary<infer Value> ? Value : never;
export type Step = Of<typeof sequence>[number];
export type Use = Of<typeof use>;
export type Importing = Of<typeof importing>;
