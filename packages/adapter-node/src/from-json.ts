// From the protocol's JSON values to the client's.
import type {
  AeadAlgorithm,
  Algorithm,
  CipherAlgorithm,
  EncryptionAlgorithm,
  KeyAgreementAlgorithm,
  KeyAttributes,
  MacAlgorithm,
  SignatureAlgorithm,
} from 'parsec-node-client';

export type Json = Record<string, unknown>;

export function bytesFrom(hex: string): Uint8Array {
  const bytes = Buffer.from(hex, 'hex');
  if (bytes.length * 2 !== hex.length) throw new Error('A byte string is not hexadecimal.');
  return bytes;
}

function choiceIn(choice: unknown): [string, Json] {
  const [entry] = Object.entries(choice as Record<string, Json>);
  if (!entry) throw new Error('A choice is empty.');
  return entry;
}

function withHash(choice: unknown): Json {
  const [name, { hash_alg }] = choiceIn(choice);
  return { name: name.toUpperCase(), hash: hash_alg };
}

function mac(choice: unknown): Json {
  const [kind, fields] = choiceIn(choice);
  return kind === 'truncated'
    ? { ...withHash(fields['mac_alg']), macLength: fields['mac_length'] }
    : withHash(fields);
}

function aead(choice: unknown): Json {
  const [kind, fields] = choiceIn(choice);
  return kind === 'aead_with_shortened_tag'
    ? { name: fields['aead_alg'], tagLength: fields['tag_length'] }
    : { name: fields };
}

function keyAgreement(choice: unknown): Json {
  const [kind, fields] = choiceIn(choice);
  return kind === 'raw'
    ? { name: fields }
    : { name: fields['ka_alg'], derivation: withHash(fields['kdf_alg']) };
}

const families = {
  none: (): Json => ({ name: 'NONE' }),
  hash: (name: unknown): Json => ({ name }),
  cipher: (name: unknown): Json => ({ name }),
  mac,
  aead,
  asymmetric_signature: withHash,
  asymmetric_encryption: withHash,
  key_agreement: keyAgreement,
  key_derivation: withHash,
};

interface Algorithms extends Record<keyof typeof families, Algorithm> {
  cipher: CipherAlgorithm;
  mac: MacAlgorithm;
  aead: AeadAlgorithm;
  asymmetric_signature: SignatureAlgorithm;
  asymmetric_encryption: EncryptionAlgorithm;
  key_agreement: KeyAgreementAlgorithm;
}

export function algorithmFrom<Family extends keyof Algorithms>(
  family: Family,
  value: unknown,
): Algorithms[Family] {
  return families[family](value) as Algorithms[Family];
}

export function attributesFrom({ key_type, key_bits, key_policy }: Json): KeyAttributes {
  const [type, { curve_family, group_family }] = choiceIn(key_type);
  const { key_usage_flags: flags, key_algorithm } = key_policy as Record<
    'key_usage_flags' | 'key_algorithm',
    Json
  >;
  const [family, algorithm] = choiceIn(key_algorithm);
  return {
    type: type.toUpperCase(),
    family: curve_family ?? group_family,
    bits: key_bits,
    usage: Object.keys(flags)
      .filter((flag) => flags[flag])
      .map((flag) => flag.toUpperCase()),
    algorithm: algorithmFrom(family as keyof typeof families, algorithm),
  } as KeyAttributes;
}
