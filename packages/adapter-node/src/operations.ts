import type {
  AeadOptions,
  AttestationOptions,
  CapabilityCheck,
  EncryptionOptions,
  Hash,
  ParsecClient,
} from 'parsec-node-client';
import { algorithmFrom, attributesFrom, bytesFrom, type Json } from './from-json.js';
import type { Api } from './library.js';
import { hexOf, infoOf, keyOf } from './to-json.js';

type Text = 'key_name' | 'private_key_name' | 'attested_key_name' | 'attesting_key_name' | 'client' | 'size';
type Hex =
  | 'hash'
  | 'signature'
  | 'data'
  | 'plaintext'
  | 'ciphertext'
  | 'salt'
  | 'input'
  | 'nonce'
  | 'additional_data'
  | 'peer_key'
  | 'mac'
  | 'message'
  | 'credential_blob'
  | 'secret';

/** The fields of all requests. Each operation reads only its own. */
export interface Arguments extends Record<Text | Hex, string> {
  provider_id: number;
  check_type: CapabilityCheck;
  alg: unknown;
  attributes: Json;
  parameters: { activate_credential: Arguments };
}

type Method = Exclude<keyof ParsecClient, 'provider' | 'socketPath'>;

interface Operation {
  method: Method;
  /** Reads the arguments, and returns what makes the call and gives the answer's fields. */
  prepare(values: Arguments): (client: ParsecClient) => Promise<object>;
}

const returned = (result: object): object => ({ outcome: 'returned', result });
const bytesAs =
  (field: string) =>
  (bytes: Uint8Array): object =>
    returned({ [field]: hexOf(bytes) });

function operation<Name extends Method>(
  method: Name,
  parametersOf: (values: Arguments) => Parameters<ParsecClient[Name]>,
  answerOf: (value: Awaited<ReturnType<ParsecClient[Name]>>) => object = () => returned({}),
): Operation {
  return {
    method,
    prepare(values) {
      const parameters = parametersOf(values);
      return async (client) => answerOf((await Reflect.apply(client[method], client, parameters)) as never);
    },
  };
}

const notSupported = 1134;

export const operations: Record<string, Operation> = {
  Ping: operation(
    'ping',
    () => [],
    ({ major, minor }) => returned({ wire_protocol_version_maj: major, wire_protocol_version_min: minor }),
  ),
  ListProviders: operation(
    'listProviders',
    () => [],
    (list) => returned({ providers: list.map(infoOf) }),
  ),
  ListAuthenticators: operation(
    'listAuthenticators',
    () => [],
    (list) => returned({ authenticators: list.map(infoOf) }),
  ),
  ListOpcodes: operation(
    'listOpcodes',
    (a) => [{ provider: a.provider_id }],
    (opcodes) => returned({ opcodes }),
  ),
  ListKeys: operation(
    'listKeys',
    () => [],
    (keys) => returned({ keys: keys.map(keyOf) }),
  ),
  ListClients: operation(
    'listClients',
    () => [],
    (clients) => returned({ clients }),
  ),
  DeleteClient: operation('deleteClient', (a) => [a.client]),
  PsaGenerateKey: operation('generateKey', (a) => [a.key_name, attributesFrom(a.attributes)]),
  PsaImportKey: operation('importKey', (a) => [a.key_name, attributesFrom(a.attributes), bytesFrom(a.data)]),
  PsaExportKey: operation('exportKey', (a) => [a.key_name], bytesAs('data')),
  PsaExportPublicKey: operation('exportPublicKey', (a) => [a.key_name], bytesAs('data')),
  PsaDestroyKey: operation('destroyKey', (a) => [a.key_name]),
  CanDoCrypto: operation(
    'canDoCrypto',
    (a) => [a.check_type, attributesFrom(a.attributes)],
    // False is how this API reports that one status.
    (can) =>
      can
        ? returned({})
        : { outcome: 'refused', status: notSupported, message: 'canDoCrypto returned false.' },
  ),
  PsaSignHash: operation(
    'signHash',
    (a) => [a.key_name, algorithmFrom('asymmetric_signature', a.alg), bytesFrom(a.hash)],
    bytesAs('signature'),
  ),
  PsaVerifyHash: operation('verifyHash', (a) => [
    a.key_name,
    algorithmFrom('asymmetric_signature', a.alg),
    bytesFrom(a.hash),
    bytesFrom(a.signature),
  ]),
  PsaSignMessage: operation(
    'signMessage',
    (a) => [a.key_name, algorithmFrom('asymmetric_signature', a.alg), bytesFrom(a.message)],
    bytesAs('signature'),
  ),
  PsaVerifyMessage: operation('verifyMessage', (a) => [
    a.key_name,
    algorithmFrom('asymmetric_signature', a.alg),
    bytesFrom(a.message),
    bytesFrom(a.signature),
  ]),
  PsaAsymmetricEncrypt: operation(
    'asymmetricEncrypt',
    (a) => [
      a.key_name,
      algorithmFrom('asymmetric_encryption', a.alg),
      bytesFrom(a.plaintext),
      encryptionOptions(a),
    ],
    bytesAs('ciphertext'),
  ),
  PsaAsymmetricDecrypt: operation(
    'asymmetricDecrypt',
    (a) => [
      a.key_name,
      algorithmFrom('asymmetric_encryption', a.alg),
      bytesFrom(a.ciphertext),
      encryptionOptions(a),
    ],
    bytesAs('plaintext'),
  ),
  PsaAeadEncrypt: operation(
    'aeadEncrypt',
    (a) => [a.key_name, algorithmFrom('aead', a.alg), bytesFrom(a.plaintext), aeadOptions(a)],
    bytesAs('ciphertext'),
  ),
  PsaAeadDecrypt: operation(
    'aeadDecrypt',
    (a) => [a.key_name, algorithmFrom('aead', a.alg), bytesFrom(a.ciphertext), aeadOptions(a)],
    bytesAs('plaintext'),
  ),
  PsaCipherEncrypt: operation(
    'cipherEncrypt',
    (a) => [a.key_name, algorithmFrom('cipher', a.alg), bytesFrom(a.plaintext)],
    bytesAs('ciphertext'),
  ),
  PsaCipherDecrypt: operation(
    'cipherDecrypt',
    (a) => [a.key_name, algorithmFrom('cipher', a.alg), bytesFrom(a.ciphertext)],
    bytesAs('plaintext'),
  ),
  PsaMacCompute: operation(
    'macCompute',
    (a) => [a.key_name, algorithmFrom('mac', a.alg), bytesFrom(a.input)],
    bytesAs('mac'),
  ),
  PsaMacVerify: operation('macVerify', (a) => [
    a.key_name,
    algorithmFrom('mac', a.alg),
    bytesFrom(a.input),
    bytesFrom(a.mac),
  ]),
  PsaHashCompute: operation('hashCompute', (a) => [a.alg as Hash, bytesFrom(a.input)], bytesAs('hash')),
  PsaHashCompare: operation('hashCompare', (a) => [a.alg as Hash, bytesFrom(a.input), bytesFrom(a.hash)]),
  PsaRawKeyAgreement: operation(
    'rawKeyAgreement',
    (a) => [a.private_key_name, algorithmFrom('key_agreement', { raw: a.alg }), bytesFrom(a.peer_key)],
    bytesAs('shared_secret'),
  ),
  PsaGenerateRandom: operation('generateRandom', (a) => [BigInt(a.size)], bytesAs('random_bytes')),
  PrepareKeyAttestation: operation(
    'prepareKeyAttestation',
    ({ parameters: { activate_credential: a } }) => [a.attested_key_name, attestationOptions(a)],
    (key) =>
      activation({
        name: hexOf(key.name),
        public: hexOf(key.publicArea),
        attesting_key_pub: hexOf(key.attestingPublicKey),
      }),
  ),
  AttestKey: operation(
    'attestKey',
    (a) => {
      const { credential_blob, secret } = a.parameters.activate_credential;
      return [
        a.attested_key_name,
        { credentialBlob: bytesFrom(credential_blob), secret: bytesFrom(secret) },
        attestationOptions(a),
      ];
    },
    (credential) => activation({ credential: hexOf(credential) }),
  ),
};

/** An optional argument that is empty is left out, as an application would leave it out. */
function optionalBytes(hex: string): Uint8Array | undefined {
  return hex ? bytesFrom(hex) : undefined;
}

function aeadOptions({ nonce, additional_data }: Arguments): AeadOptions {
  return { nonce: bytesFrom(nonce), additionalData: optionalBytes(additional_data) };
}

// A caller who needs no option passes no object, and the client has to accept that.
function encryptionOptions({ salt }: Arguments): EncryptionOptions | undefined {
  return salt ? { salt: bytesFrom(salt) } : undefined;
}

function attestationOptions({ attesting_key_name }: Arguments): AttestationOptions | undefined {
  return attesting_key_name ? { attestingKeyName: attesting_key_name } : undefined;
}

function activation(fields: Json): object {
  return returned({ output: { activate_credential: fields } });
}

/** The operations for which this version of the client has a method. */
export function operationsOf({ ParsecClient }: Api): string[] {
  return Object.keys(operations).filter((name) => operations[name]!.method in ParsecClient.prototype);
}
