import type { Body, Value } from '@parsec-conformance/codec';
import { chosen } from '../request/body.js';

/** An algorithm of the protocol without its nesting. */
export interface Algorithm {
  /** The field of the Algorithm message, such as `aead`. */
  category: string;
  /** Such as `GCM`, `rsa_pss` or `ECDH`. */
  scheme?: string;
  /** A hash's name, or `ANY`. In a key agreement, that of its key derivation. */
  hash?: string;
  /** Of an AEAD with a shortened tag. */
  tagBytes?: number;
}

function withHash(choice: Value | undefined): Pick<Algorithm, 'scheme' | 'hash'> {
  const [scheme, parameters] = chosen(choice);
  return { scheme, hash: (parameters as Body)['hash_alg'] as string | undefined };
}

export function readAlgorithm(category: string, value: Value | undefined): Algorithm {
  if (category === 'none') return { category };
  if (typeof value === 'string') return { category, [category === 'hash' ? 'hash' : 'scheme']: value };
  const [variant, content] = chosen(value);
  if (typeof content === 'string') return { category, scheme: content };
  const fields = content as Body;
  switch (category) {
    case 'mac':
      return { category, ...withHash(variant === 'truncated' ? fields['mac_alg'] : fields) };
    case 'aead':
      return { category, scheme: fields['aead_alg'] as string, tagBytes: fields['tag_length'] as number };
    case 'key_agreement':
      return { category, scheme: fields['ka_alg'] as string, hash: withHash(fields['kdf_alg']).hash };
    default:
      return { category, ...withHash(value) };
  }
}

export function describeAlgorithm({ category, scheme = category, hash, tagBytes }: Algorithm): string {
  const tag = tagBytes === undefined ? '' : ` with a tag of ${tagBytes} bytes`;
  return `${scheme}${hash === undefined ? '' : ` with ${hash}`}${tag}`;
}

/** Whether a key of this type could ever be used with the algorithm. */
export function fitsKeyType({ category, scheme = '' }: Algorithm, type: string): boolean {
  const isMode =
    (category === 'cipher' && scheme !== 'STREAM_CIPHER') || ['cbc_mac', 'cmac'].includes(scheme);
  switch (type.replace(/_(key_pair|public_key)$/, '')) {
    case 'hmac':
      return scheme === 'hmac';
    case 'derive':
      return category === 'key_derivation';
    case 'aes':
    case 'camellia':
      return isMode || scheme === 'CCM' || scheme === 'GCM';
    case 'des':
      return isMode;
    case 'arc4':
      return scheme === 'STREAM_CIPHER';
    case 'chacha20':
      return scheme === 'STREAM_CIPHER' || scheme === 'CHACHA20_POLY1305';
    case 'rsa':
      return scheme.startsWith('rsa_');
    case 'ecc':
      return scheme.includes('ecdsa') || scheme === 'ECDH';
    case 'dh':
      return scheme === 'FFDH';
    default:
      return false;
  }
}
