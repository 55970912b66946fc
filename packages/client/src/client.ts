import type {
  AeadAlgorithm,
  CipherAlgorithm,
  EncryptionAlgorithm,
  Hash,
  MacAlgorithm,
  RawKeyAgreementAlgorithm,
  SignatureAlgorithm,
} from './algorithms.js';
import { checkObject, checkOptions } from './arguments/checks.js';
import { Opcode, Status } from './codes.js';
import { CoreClient } from './core-client.js';
import type { ServiceError } from './errors.js';
import { readActivation } from './from-proto.js';
import { selectAuthSource, selectProvider } from './service.js';
import { Transport } from './transport.js';
import type {
  AeadOptions,
  AttestationChallenge,
  AttestationOptions,
  AttestationRequest,
  CapabilityCheck,
  ConnectOptions,
  EncryptionOptions,
  KeyAttributes,
  ProviderCallOptions,
} from './types.js';
import { writeAead, writeAttributes, writeMac, writeSignature, writeWithHash } from './to-proto.js';

const noBytes = new Uint8Array();

/** A client holds no connection between calls, so there is nothing to close, and calls may overlap. */
export class ParsecClient extends CoreClient {
  /** Asks the service for its authenticators and its providers, unless the options name them. */
  static async connect(connectOptions?: ConnectOptions): Promise<ParsecClient> {
    const options = checkOptions(connectOptions);
    const transport = new Transport(options);
    const getAuth = await selectAuthSource(transport, options);
    return new ParsecClient(transport, getAuth, await selectProvider(transport, options));
  }

  async generateKey(
    keyName: string,
    attributes: KeyAttributes,
    options?: ProviderCallOptions,
  ): Promise<void> {
    const request = { key_name: keyName, attributes: writeAttributes(attributes) };
    await this.send(Opcode.PsaGenerateKey, request, options);
  }

  /** `data` is in the PSA export format: raw bytes, PKCS#1 DER for RSA, an uncompressed point for a public ECC key. */
  async importKey(
    keyName: string,
    attributes: KeyAttributes,
    data: Uint8Array,
    options?: ProviderCallOptions,
  ): Promise<void> {
    const request = { key_name: keyName, attributes: writeAttributes(attributes), data };
    await this.send(Opcode.PsaImportKey, request, options);
  }

  async exportKey(keyName: string, options?: ProviderCallOptions): Promise<Buffer> {
    return (await this.send(Opcode.PsaExportKey, { key_name: keyName }, options)).data;
  }

  async exportPublicKey(keyName: string, options?: ProviderCallOptions): Promise<Buffer> {
    return (await this.send(Opcode.PsaExportPublicKey, { key_name: keyName }, options)).data;
  }

  async destroyKey(keyName: string, options?: ProviderCallOptions): Promise<void> {
    await this.send(Opcode.PsaDestroyKey, { key_name: keyName }, options);
  }

  /** Resolves with false if the service answers PsaErrorNotSupported. */
  async canDoCrypto(
    check: CapabilityCheck,
    attributes: KeyAttributes,
    options?: ProviderCallOptions,
  ): Promise<boolean> {
    const request = { check_type: check, attributes: writeAttributes(attributes) };
    try {
      await this.send(Opcode.CanDoCrypto, request, options);
      return true;
    } catch (error) {
      if ((error as ServiceError).status === Status.PsaErrorNotSupported) return false;
      throw error;
    }
  }

  async signHash(
    keyName: string,
    algorithm: SignatureAlgorithm,
    hash: Uint8Array,
    options?: ProviderCallOptions,
  ): Promise<Buffer> {
    const request = { key_name: keyName, alg: writeSignature(algorithm), hash };
    return (await this.send(Opcode.PsaSignHash, request, options)).signature;
  }

  /** Rejects with the status PsaErrorInvalidSignature if it does not match. */
  async verifyHash(
    keyName: string,
    algorithm: SignatureAlgorithm,
    hash: Uint8Array,
    signature: Uint8Array,
    options?: ProviderCallOptions,
  ): Promise<void> {
    const request = { key_name: keyName, alg: writeSignature(algorithm), hash, signature };
    await this.send(Opcode.PsaVerifyHash, request, options);
  }

  async signMessage(
    keyName: string,
    algorithm: SignatureAlgorithm,
    message: Uint8Array,
    options?: ProviderCallOptions,
  ): Promise<Buffer> {
    const request = { key_name: keyName, alg: writeSignature(algorithm), message };
    return (await this.send(Opcode.PsaSignMessage, request, options)).signature;
  }

  /** Rejects with the status PsaErrorInvalidSignature if it does not match. */
  async verifyMessage(
    keyName: string,
    algorithm: SignatureAlgorithm,
    message: Uint8Array,
    signature: Uint8Array,
    options?: ProviderCallOptions,
  ): Promise<void> {
    const request = { key_name: keyName, alg: writeSignature(algorithm), message, signature };
    await this.send(Opcode.PsaVerifyMessage, request, options);
  }

  async asymmetricEncrypt(
    keyName: string,
    algorithm: EncryptionAlgorithm,
    plaintext: Uint8Array,
    options?: EncryptionOptions,
  ): Promise<Buffer> {
    const { salt = noBytes } = checkOptions(options);
    const request = {
      key_name: keyName,
      alg: writeWithHash(algorithm),
      plaintext,
      salt,
    };
    return (await this.send(Opcode.PsaAsymmetricEncrypt, request, options)).ciphertext;
  }

  async asymmetricDecrypt(
    keyName: string,
    algorithm: EncryptionAlgorithm,
    ciphertext: Uint8Array,
    options?: EncryptionOptions,
  ): Promise<Buffer> {
    const { salt = noBytes } = checkOptions(options);
    const request = {
      key_name: keyName,
      alg: writeWithHash(algorithm),
      ciphertext,
      salt,
    };
    return (await this.send(Opcode.PsaAsymmetricDecrypt, request, options)).plaintext;
  }

  /** Resolves with the ciphertext followed by the tag. */
  async aeadEncrypt(
    keyName: string,
    algorithm: AeadAlgorithm,
    plaintext: Uint8Array,
    options: AeadOptions,
  ): Promise<Buffer> {
    const { nonce, additionalData = noBytes } = checkOptions(options);
    const request = {
      key_name: keyName,
      alg: writeAead(algorithm),
      nonce,
      additional_data: additionalData,
      plaintext,
    };
    return (await this.send(Opcode.PsaAeadEncrypt, request, options)).ciphertext;
  }

  async aeadDecrypt(
    keyName: string,
    algorithm: AeadAlgorithm,
    ciphertext: Uint8Array,
    options: AeadOptions,
  ): Promise<Buffer> {
    const { nonce, additionalData = noBytes } = checkOptions(options);
    const request = {
      key_name: keyName,
      alg: writeAead(algorithm),
      nonce,
      additional_data: additionalData,
      ciphertext,
    };
    return (await this.send(Opcode.PsaAeadDecrypt, request, options)).plaintext;
  }

  /** Resolves with the IV that the service chose, followed by the ciphertext. */
  async cipherEncrypt(
    keyName: string,
    algorithm: CipherAlgorithm,
    plaintext: Uint8Array,
    options?: ProviderCallOptions,
  ): Promise<Buffer> {
    const request = { key_name: keyName, alg: checkObject(algorithm, 'algorithm').name, plaintext };
    return (await this.send(Opcode.PsaCipherEncrypt, request, options)).ciphertext;
  }

  async cipherDecrypt(
    keyName: string,
    algorithm: CipherAlgorithm,
    ciphertext: Uint8Array,
    options?: ProviderCallOptions,
  ): Promise<Buffer> {
    const request = { key_name: keyName, alg: checkObject(algorithm, 'algorithm').name, ciphertext };
    return (await this.send(Opcode.PsaCipherDecrypt, request, options)).plaintext;
  }

  async macCompute(
    keyName: string,
    algorithm: MacAlgorithm,
    input: Uint8Array,
    options?: ProviderCallOptions,
  ): Promise<Buffer> {
    const request = { key_name: keyName, alg: writeMac(algorithm), input };
    return (await this.send(Opcode.PsaMacCompute, request, options)).mac;
  }

  /** Rejects with the status PsaErrorInvalidSignature if it does not match. */
  async macVerify(
    keyName: string,
    algorithm: MacAlgorithm,
    input: Uint8Array,
    mac: Uint8Array,
    options?: ProviderCallOptions,
  ): Promise<void> {
    const request = { key_name: keyName, alg: writeMac(algorithm), input, mac };
    await this.send(Opcode.PsaMacVerify, request, options);
  }

  async hashCompute(algorithm: Hash, input: Uint8Array, options?: ProviderCallOptions): Promise<Buffer> {
    return (await this.send(Opcode.PsaHashCompute, { alg: algorithm, input }, options)).hash;
  }

  /** Rejects with the status PsaErrorInvalidSignature if it does not match. */
  async hashCompare(
    algorithm: Hash,
    input: Uint8Array,
    hash: Uint8Array,
    options?: ProviderCallOptions,
  ): Promise<void> {
    await this.send(Opcode.PsaHashCompare, { alg: algorithm, input, hash }, options);
  }

  /** Resolves with the shared secret. */
  async rawKeyAgreement(
    keyName: string,
    algorithm: RawKeyAgreementAlgorithm,
    peerKey: Uint8Array,
    options?: ProviderCallOptions,
  ): Promise<Buffer> {
    const request = {
      private_key_name: keyName,
      alg: checkObject(algorithm, 'algorithm').name,
      peer_key: peerKey,
    };
    return (await this.send(Opcode.PsaRawKeyAgreement, request, options)).shared_secret;
  }

  async generateRandom(size: number | bigint, options?: ProviderCallOptions): Promise<Buffer> {
    return (await this.send(Opcode.PsaGenerateRandom, { size }, options)).random_bytes;
  }

  /** The first step of TPM credential activation. */
  async prepareKeyAttestation(keyName: string, options?: AttestationOptions): Promise<AttestationRequest> {
    const { attestingKeyName = '' } = checkOptions(options);
    const names = { attested_key_name: keyName, attesting_key_name: attestingKeyName };
    const request = { parameters: { activate_credential: names } };
    const key = readActivation((await this.send(Opcode.PrepareKeyAttestation, request, options)).output);
    return { name: key.name, publicArea: key.public, attestingPublicKey: key.attesting_key_pub };
  }

  /** The second step: resolves with the credential that the verifier sealed in its challenge. */
  async attestKey(
    keyName: string,
    challenge: AttestationChallenge,
    options?: AttestationOptions,
  ): Promise<Buffer> {
    const { attestingKeyName = '' } = checkOptions(options);
    const { credentialBlob, secret } = checkObject(challenge, 'challenge');
    const request = {
      attested_key_name: keyName,
      attesting_key_name: attestingKeyName,
      parameters: { activate_credential: { credential_blob: credentialBlob, secret } },
    };
    return readActivation((await this.send(Opcode.AttestKey, request, options)).output).credential;
  }
}
