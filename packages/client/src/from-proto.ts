// From the messages of proto/ to the API's values. A `oneof` is empty if its choice is newer than this client.
import { type Message, namesIn } from './bodies.js';
import type { Provider } from './codes.js';
import { ProtocolError } from './errors.js';
import type { AuthenticatorInfo, KeyInfo, ListedAttributes, ProviderInfo } from './types.js';

type Choice = Record<string, Message>;

export interface AuthenticatorMessage {
  id: number;
  description: string;
  version_maj: number;
  version_min: number;
  version_rev: number;
}

export interface ProviderMessage extends AuthenticatorMessage {
  id: Provider;
  uuid: string;
  vendor: string;
}

export interface KeyMessage {
  provider_id: number;
  name: string;
  attributes: {
    key_type: Choice;
    key_bits: number;
    key_policy: { key_usage_flags: Message; key_algorithm: Message };
  };
}

/** The messages and enums of proto/ that hold the names of algorithms. */
const algorithmKinds = [
  'Hash',
  'FullLengthMac',
  'Cipher',
  'AeadMode',
  'AsymmetricSignature',
  'AsymmetricEncryption',
  'RawKeyAgreement',
  'KeyDerivation',
];

function isKnownAlgorithm(name: string): boolean {
  return name === 'NONE' || algorithmKinds.some((kind) => namesIn(kind).includes(name));
}

const named = (name: unknown): Message => ({ name });

/** Algorithms nest up to four deep. Each field of theirs, at any depth, adds to one flat object. */
const fieldReaders: Record<string, (value: unknown) => Message> = {
  hash: named,
  cipher: named,
  raw: named,
  ka_alg: named,
  aead_alg: named,
  aead_with_default_length_tag: named,
  tag_length: (tagLength) => ({ tagLength }),
  mac_length: (macLength) => ({ macLength }),
  kdf_alg: (derivation) => ({ derivation: readAlgorithm(derivation as Message) }),
  hash_alg: (hash) => (hash instanceof Object ? flatten(hash as Message) : { hash }),
  specific: (hash) => ({ hash }),
  any: () => ({ hash: 'ANY' }),
};

function flatten(message: Message): Message {
  const parts = Object.entries(message).map(
    // The innermost choice names the algorithm.
    ([field, value]) =>
      fieldReaders[field]?.(value) ?? { name: field.toUpperCase(), ...flatten(value as Message) },
  );
  return Object.assign({}, ...parts) as Message;
}

function readAlgorithm(message: Message): Message {
  const algorithm = flatten(message);
  return isKnownAlgorithm(algorithm['name'] as string) ? algorithm : { name: 'UNKNOWN', message };
}

function readKeyType(choice: Choice): Message {
  for (const [type, fields] of Object.entries(choice)) {
    const [family] = Object.values(fields);
    return { type: type.toUpperCase(), ...(family ? { family } : undefined) };
  }
  return { type: 'UNKNOWN' };
}

export function readKey({ name, provider_id, attributes }: KeyMessage): KeyInfo {
  const { key_usage_flags: flags, key_algorithm } = attributes.key_policy;
  const listed = {
    ...readKeyType(attributes.key_type),
    bits: attributes.key_bits,
    usage: Object.keys(flags)
      .filter((flag) => flags[flag])
      .map((flag) => flag.toUpperCase()),
    algorithm: readAlgorithm(key_algorithm),
  };
  return { name, provider: provider_id, attributes: listed as ListedAttributes };
}

export function readAuthenticator(message: AuthenticatorMessage): AuthenticatorInfo {
  const { id, description, version_maj: major, version_min: minor, version_rev: revision } = message;
  return { id, description, version: { major, minor, revision } };
}

export function readProvider(message: ProviderMessage): ProviderInfo {
  return { ...readAuthenticator(message), uuid: message.uuid, vendor: message.vendor };
}

export function readActivation<Fields>(output: { activate_credential?: Fields }): Fields {
  if (output.activate_credential) return output.activate_credential;
  throw new ProtocolError('The reply is for another attestation mechanism than credential activation.');
}
