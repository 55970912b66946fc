// From the client's values to the protocol's JSON. Whatever the client got wrong has to stay wrong here.
import type { AuthenticatorInfo, KeyInfo, ListedAttributes, ProviderInfo } from 'parsec-node-client';
import type { Json } from './from-json.js';

export function hexOf(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('hex');
}

/** A name that breaks the client's own types is the client's bug. Thrown from here, it counts as a panic. */
function checked(name: string): string {
  if (/^[A-Z0-9_]+$/.test(name)) return name;
  throw new TypeError(`The client returned the name "${name}", which its API does not have.`);
}

/** The field of proto/ that one of the client's names stands for. */
function fieldOf(name: string): string {
  return checked(name).toLowerCase();
}

function withHash({ name, hash }: { name: string; hash?: unknown }): Json {
  return { [fieldOf(name)]: { hash_alg: typeof hash === 'string' ? checked(hash) : hash } };
}

function algorithmOf(algorithm: ListedAttributes['algorithm']): object {
  switch (algorithm.name) {
    case 'UNKNOWN':
      // Passing on its raw `message` would hide that the client could not read an algorithm.
      return {};
    case 'NONE':
      return { none: {} };
    case 'HMAC':
    case 'CBC_MAC':
    case 'CMAC': {
      const { macLength: mac_length } = algorithm;
      const mac_alg = withHash(algorithm);
      return {
        mac: mac_length === undefined ? { full_length: mac_alg } : { truncated: { mac_alg, mac_length } },
      };
    }
    case 'STREAM_CIPHER':
    case 'CTR':
    case 'CFB':
    case 'OFB':
    case 'XTS':
    case 'ECB_NO_PADDING':
    case 'CBC_NO_PADDING':
    case 'CBC_PKCS7':
      return { cipher: algorithm.name };
    case 'CCM':
    case 'GCM':
    case 'CHACHA20_POLY1305': {
      const { name: aead_alg, tagLength: tag_length } = algorithm;
      if (tag_length === undefined) return { aead: { aead_with_default_length_tag: aead_alg } };
      return { aead: { aead_with_shortened_tag: { aead_alg, tag_length } } };
    }
    case 'RSA_PKCS1V15_SIGN':
    case 'RSA_PKCS1V15_SIGN_RAW':
    case 'RSA_PSS':
    case 'ECDSA':
    case 'ECDSA_ANY':
    case 'DETERMINISTIC_ECDSA':
      return { asymmetric_signature: withHash(algorithm) };
    case 'RSA_PKCS1V15_CRYPT':
    case 'RSA_OAEP':
      return { asymmetric_encryption: withHash(algorithm) };
    case 'FFDH':
    case 'ECDH': {
      const { name, derivation } = algorithm;
      if (!derivation) return { key_agreement: { raw: name } };
      return { key_agreement: { with_key_derivation: { ka_alg: name, kdf_alg: withHash(derivation) } } };
    }
    case 'HKDF':
    case 'TLS12_PRF':
    case 'TLS12_PSK_TO_MS':
      return { key_derivation: withHash(algorithm) };
    default:
      return { hash: checked(algorithm.name) };
  }
}

function keyTypeOf({ type, family }: ListedAttributes & { family?: unknown }): Json {
  if (type === 'UNKNOWN') return {};
  return { [fieldOf(type)]: { [type.startsWith('DH_') ? 'group_family' : 'curve_family']: family } };
}

export function keyOf({ provider, name, attributes }: KeyInfo): Json {
  const key_usage_flags = Object.fromEntries(attributes.usage.map((flag) => [fieldOf(flag), true]));
  return {
    provider_id: provider,
    name,
    attributes: {
      key_type: keyTypeOf(attributes),
      key_bits: attributes.bits,
      key_policy: { key_usage_flags, key_algorithm: algorithmOf(attributes.algorithm) },
    },
  };
}

export function infoOf({ version, ...info }: AuthenticatorInfo | ProviderInfo): Json {
  return { ...info, version_maj: version.major, version_min: version.minor, version_rev: version.revision };
}
