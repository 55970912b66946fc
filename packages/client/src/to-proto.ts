// From the API's algorithms and attributes to the messages of proto/.
import type { AeadAlgorithm, Algorithm, Hash, KeyAgreementAlgorithm, MacAlgorithm } from './algorithms.js';
import { checkObject, checkUsage, nameOf } from './arguments/checks.js';
import { type Message, namesIn } from './bodies.js';
import type { KeyAttributes } from './types.js';

interface Named {
  name: string;
  hash?: Hash | 'ANY';
}

/** The fields of a choice that has no use for them are not sent. */
function choice(name: string, fields: Message): Message {
  return { [nameOf(name).toLowerCase()]: fields };
}

export function writeWithHash(algorithm: Named): Message {
  const { name, hash } = checkObject(algorithm, 'algorithm');
  return choice(name, { hash_alg: hash });
}

export function writeSignature(algorithm: Named): Message {
  const { name, hash } = checkObject(algorithm, 'algorithm');
  return choice(name, { hash_alg: hash === 'ANY' ? { any: {} } : { specific: hash } });
}

export function writeMac(algorithm: MacAlgorithm): Message {
  const mac = writeWithHash(algorithm);
  const { macLength } = algorithm;
  return macLength === undefined
    ? { full_length: mac }
    : { truncated: { mac_alg: mac, mac_length: macLength } };
}

export function writeAead(algorithm: AeadAlgorithm): Message {
  const { name, tagLength } = checkObject(algorithm, 'algorithm');
  return tagLength === undefined
    ? { aead_with_default_length_tag: name }
    : { aead_with_shortened_tag: { aead_alg: name, tag_length: tagLength } };
}

function writeKeyAgreement({ name, derivation }: KeyAgreementAlgorithm): Message {
  return derivation
    ? {
        with_key_derivation: {
          ka_alg: name,
          kdf_alg: writeWithHash(checkObject(derivation, 'attributes.algorithm.derivation')),
        },
      }
    : { raw: name };
}

function writeAlgorithm(algorithm: Algorithm): Message {
  const { name } = checkObject(algorithm, 'attributes.algorithm');
  const isIn = (typeName: string): boolean => namesIn(typeName).includes(name);
  if (isIn('Hash')) return { hash: name };
  if (isIn('FullLengthMac')) return { mac: writeMac(algorithm as MacAlgorithm) };
  if (isIn('Cipher')) return { cipher: name };
  if (isIn('AeadMode')) return { aead: writeAead(algorithm as AeadAlgorithm) };
  if (isIn('AsymmetricSignature')) return { asymmetric_signature: writeSignature(algorithm) };
  if (isIn('AsymmetricEncryption')) return { asymmetric_encryption: writeWithHash(algorithm) };
  if (isIn('RawKeyAgreement'))
    return { key_agreement: writeKeyAgreement(algorithm as KeyAgreementAlgorithm) };
  if (isIn('KeyDerivation')) return { key_derivation: writeWithHash(algorithm) };
  // This leaves NONE, and a mistake, which the encoder refuses by name.
  return choice(name, {});
}

function writeUsage(usage: readonly string[]): Message {
  const flags = namesIn('UsageFlags');
  checkUsage(usage, flags);
  return Object.fromEntries(flags.map((flag) => [flag.toLowerCase(), usage.includes(flag)]));
}

export function writeAttributes(attributes: KeyAttributes & { family?: unknown }): Message {
  const { type, family, bits, usage, algorithm } = checkObject(attributes, 'attributes');
  return {
    key_type: choice(type, { curve_family: family, group_family: family }),
    key_bits: bits,
    key_policy: { key_usage_flags: writeUsage(usage), key_algorithm: writeAlgorithm(algorithm) },
  };
}
