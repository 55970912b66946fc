// Names follow the PSA Crypto API. One object serves both in a key's policy and in the operation.

export type HashName =
  | 'MD2'
  | 'MD4'
  | 'MD5'
  | 'RIPEMD160'
  | 'SHA_1'
  | 'SHA_224'
  | 'SHA_256'
  | 'SHA_384'
  | 'SHA_512'
  | 'SHA_512_224'
  | 'SHA_512_256'
  | 'SHA3_224'
  | 'SHA3_256'
  | 'SHA3_384'
  | 'SHA3_512';

/** A number stands for a hash that is newer than this client. */
export type Hash = HashName | number;

/** Without `macLength`, in bytes, the MAC has its full length. */
export type MacAlgorithm =
  { name: 'HMAC'; hash: Hash; macLength?: number } | { name: 'CBC_MAC' | 'CMAC'; macLength?: number };

export interface CipherAlgorithm {
  name: 'STREAM_CIPHER' | 'CTR' | 'CFB' | 'OFB' | 'XTS' | 'ECB_NO_PADDING' | 'CBC_NO_PADDING' | 'CBC_PKCS7';
}

export interface AeadAlgorithm {
  name: 'CCM' | 'GCM' | 'CHACHA20_POLY1305';
  /** In bytes. Without it the tag has its default length, 16. */
  tagLength?: number;
}

/** The hash `ANY` is for a key's policy: an operation has to name its hash. */
export type SignatureAlgorithm =
  | { name: 'RSA_PKCS1V15_SIGN' | 'RSA_PSS' | 'ECDSA' | 'DETERMINISTIC_ECDSA'; hash: Hash | 'ANY' }
  | { name: 'RSA_PKCS1V15_SIGN_RAW' | 'ECDSA_ANY' };

export type EncryptionAlgorithm = { name: 'RSA_PKCS1V15_CRYPT' } | { name: 'RSA_OAEP'; hash: Hash };

export interface KeyDerivationAlgorithm {
  name: 'HKDF' | 'TLS12_PRF' | 'TLS12_PSK_TO_MS';
  hash: Hash;
}

export interface RawKeyAgreementAlgorithm {
  name: 'FFDH' | 'ECDH';
}

export interface KeyAgreementAlgorithm extends RawKeyAgreementAlgorithm {
  derivation?: KeyDerivationAlgorithm;
}

/** What a key's policy can permit. */
export type Algorithm =
  | { name: 'NONE' | HashName }
  | MacAlgorithm
  | CipherAlgorithm
  | AeadAlgorithm
  | SignatureAlgorithm
  | EncryptionAlgorithm
  | KeyAgreementAlgorithm
  | KeyDerivationAlgorithm;

/** An algorithm that is newer than this client, in a listed key. */
export interface UnknownAlgorithm {
  name: 'UNKNOWN';
  /** As much of the protocol's `Algorithm` message as could be read. */
  message: object;
}
