import type { Algorithm, UnknownAlgorithm } from './algorithms.js';
import type { Authenticator, Credentials } from './authentication.js';
import type { Provider } from './codes.js';

export interface ConnectOptions extends Credentials {
  /** A `unix:` URI. The default is `PARSEC_SERVICE_ENDPOINT`, or else `unix:/run/parsec/parsec.sock`. */
  endpoint?: string;
  /** The default is the provider that the service lists first. */
  provider?: Provider;
  /** The default is the first that the service lists and for which there are credentials. */
  authenticator?: Authenticator;
  /** The timeout for one request and its complete reply, including a `token` function. The default is a minute; 0 sets no limit. */
  timeoutMs?: number;
  /** The largest reply body to accept. The default is 16 MiB. */
  maxResponseBytes?: number;
  /** Cancels `connect` itself, not later calls. */
  signal?: AbortSignal;
}

export interface CallOptions {
  /** Aborting closes the connection and rejects the call with the signal's reason. */
  signal?: AbortSignal;
}

export interface ProviderCallOptions extends CallOptions {
  /** Sends this one call to another provider than the client's. */
  provider?: Provider;
}

export interface AeadOptions extends ProviderCallOptions {
  nonce: Uint8Array;
  additionalData?: Uint8Array;
}

export interface EncryptionOptions extends ProviderCallOptions {
  /** The label of RSA-OAEP. */
  salt?: Uint8Array;
}

export interface AttestationOptions extends ProviderCallOptions {
  /** The default is the provider's own: a TPM's endorsement key. */
  attestingKeyName?: string;
}

/** A number stands for a family that is newer than this client. */
export type CurveFamily =
  | 'SECP_K1'
  | 'SECP_R1'
  | 'SECP_R2'
  | 'SECT_K1'
  | 'SECT_R1'
  | 'SECT_R2'
  | 'BRAINPOOL_P_R1'
  | 'FRP'
  | 'MONTGOMERY'
  | number;

export type KeyType =
  | { type: 'RAW_DATA' | 'HMAC' | 'DERIVE' | 'AES' | 'DES' | 'CAMELLIA' | 'ARC4' | 'CHACHA20' }
  | { type: 'RSA_KEY_PAIR' | 'RSA_PUBLIC_KEY' }
  | { type: 'ECC_KEY_PAIR' | 'ECC_PUBLIC_KEY'; family: CurveFamily }
  | { type: 'DH_KEY_PAIR' | 'DH_PUBLIC_KEY'; family: 'RFC7919' | number };

export type KeyUsage =
  | 'EXPORT'
  | 'COPY'
  | 'CACHE'
  | 'ENCRYPT'
  | 'DECRYPT'
  | 'SIGN_MESSAGE'
  | 'VERIFY_MESSAGE'
  | 'SIGN_HASH'
  | 'VERIFY_HASH'
  | 'DERIVE';

export type KeyAttributes = KeyType & {
  /** When importing, 0 lets the service take the size from the data. */
  bits: number;
  usage: readonly KeyUsage[];
  algorithm: Algorithm;
};

/** The attributes of a listed key, whose type or algorithm may be newer than this client. */
export type ListedAttributes = (KeyType | { type: 'UNKNOWN' }) & {
  bits: number;
  usage: KeyUsage[];
  algorithm: Algorithm | UnknownAlgorithm;
};

export interface KeyInfo {
  name: string;
  provider: Provider;
  attributes: ListedAttributes;
}

export interface ProtocolVersion {
  major: number;
  minor: number;
}

export interface Version extends ProtocolVersion {
  revision: number;
}

export interface ProviderInfo {
  id: Provider;
  uuid: string;
  description: string;
  vendor: string;
  version: Version;
}

export interface AuthenticatorInfo {
  /** 1 is direct, 3 Unix peer credentials and 4 JWT-SVID. */
  id: number;
  description: string;
  version: Version;
}

export type CapabilityCheck = 'USE' | 'GENERATE' | 'IMPORT' | 'DERIVE';

/** What a verifier needs in order to make a challenge (TPM2_MakeCredential). */
export interface AttestationRequest {
  name: Buffer;
  publicArea: Buffer;
  attestingPublicKey: Buffer;
}

export interface AttestationChallenge {
  credentialBlob: Uint8Array;
  secret: Uint8Array;
}
