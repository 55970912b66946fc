// The operations that can replace one another in a step, and the call that each then makes.
import { isCore, isDiscovery, type OperationName } from '@parsec-conformance/codec';

interface SampleCall {
  /** `size` is the length of the bytes in the reply. */
  arguments?: (keyName: string, size: number) => object;
  /** The result's only field, if that is bytes. It is field 1 in each, so their replies encode alike. */
  resultField?: string;
}

// Every client that signs has this scheme, and its signatures have no structure for a client to check.
const signing = { rsa_pkcs1v15_sign: { hash_alg: 'SHA_256' } };
const policy = (usage: object, algorithm: object): object => ({
  key_usage_flags: usage,
  key_algorithm: algorithm,
});
const rsaKey = {
  key_type: 'rsa_key_pair',
  key_bits: 2048,
  key_policy: policy({ sign_hash: true, sign_message: true }, { asymmetric_signature: signing }),
};
const aesKey = {
  key_type: 'aes',
  key_bits: 128,
  key_policy: policy({ encrypt: true }, { aead: { aead_with_default_length_tag: 'GCM' } }),
};
const filler = (length: number): string => '5a'.repeat(length);
const [hash, message, rsaBlock] = [filler(32), filler(3), filler(256)];
const withKey =
  (fields: object = {}) =>
  (key_name: string): object => ({ key_name, ...fields });

/** In order of preference: the fewer the arguments, the less an unrelated bug can fail the case. */
export const sampleCalls: Partial<Record<OperationName, SampleCall>> = {
  PsaGenerateRandom: { arguments: (_, size) => ({ size }), resultField: 'random_bytes' },
  PsaDestroyKey: { arguments: withKey() },
  PsaExportKey: { arguments: withKey(), resultField: 'data' },
  PsaExportPublicKey: { arguments: withKey(), resultField: 'data' },
  PsaHashCompute: { arguments: () => ({ alg: 'SHA_256', input: message }), resultField: 'hash' },
  PsaHashCompare: { arguments: () => ({ alg: 'SHA_256', input: message, hash }) },
  PsaSignHash: { arguments: withKey({ alg: signing, hash }), resultField: 'signature' },
  PsaVerifyHash: { arguments: withKey({ alg: signing, hash, signature: rsaBlock }) },
  PsaSignMessage: { arguments: withKey({ alg: signing, message }), resultField: 'signature' },
  PsaVerifyMessage: { arguments: withKey({ alg: signing, message, signature: rsaBlock }) },
  PsaAsymmetricDecrypt: {
    arguments: withKey({ alg: 'rsa_pkcs1v15_crypt', ciphertext: rsaBlock }),
    resultField: 'plaintext',
  },
  PsaGenerateKey: { arguments: withKey({ attributes: rsaKey }) },
  PsaImportKey: { arguments: withKey({ attributes: aesKey, data: filler(16) }) },
  ListKeys: {},
  ListClients: {},
  // Last, because a client may also make these calls by itself.
  Ping: {},
  ListProviders: {},
  ListAuthenticators: {},
  ListOpcodes: {},
};

const any = Object.keys(sampleCalls) as OperationName[];
const provider = any.filter((operation) => !isCore(operation));

/** What a step needs of its operation, and the operations that have it, in order of preference. */
export const substituteGroups = {
  any,
  discovery: any.filter(isDiscovery),
  authenticated: any.filter((operation) => !isDiscovery(operation)),
  provider,
  'key-name': provider.filter((operation) => 'key_name' in sampleCalls[operation]!.arguments!('', 0)),
  'empty-result': provider.filter((operation) => !sampleCalls[operation]!.resultField),
  // A client knows how long a hash is, and may refuse one of another length.
  'bytes-result': provider.filter(
    (operation) => sampleCalls[operation]!.resultField && operation !== 'PsaHashCompute',
  ),
} satisfies Record<string, OperationName[]>;

export type SubstituteGroup = keyof typeof substituteGroups;
