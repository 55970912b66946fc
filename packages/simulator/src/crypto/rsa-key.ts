import {
  constants,
  createPrivateKey,
  createPublicKey,
  generateKeyPairSync,
  privateDecrypt,
  publicEncrypt,
} from 'node:crypto';
import { invalidArgument, notSupported, refuse } from '../refusal.js';
import {
  badDer,
  derChildren,
  derContent,
  derInteger,
  derTags,
  type DerValue,
  readDer,
  writeDerIntegers,
} from './der.js';
import { bitLength, modularPower, toBytes, toInteger } from './integers.js';

const rsaOid = '2a864886f70d010101';
/** Elliptic curve keys, which Mbed TLS reads before it sees that they are not RSA. */
const otherKnownOids = ['2a8648ce3d0201', '2b8104010c', '2b656e', '2b656f'];
const padding = constants.RSA_NO_PADDING;

/** n and e; in a key pair also d, p, q, dP, dQ and qInv. */
type RsaNumbers = [bigint, bigint, ...bigint[]];

/** The bare RSA operations. node:crypto cannot sign a ready-made hash, nor on Node 20 remove PKCS #1 padding. */
export class RsaKey {
  readonly bytes: number;
  /** In PKCS #1, as are the next. */
  readonly publicDer: Buffer;
  readonly privateDer: Buffer | undefined;

  constructor(private readonly numbers: RsaNumbers) {
    const [n, e] = numbers;
    const bits = bitLength(n);
    if (bits < 128 || bits > 8192 || n % 2n === 0n || e % 2n === 0n || e < 3n || e >= n)
      invalidArgument('the modulus or the exponent is not that of an RSA key');
    if (bits > 4096 || bits % 8 !== 0) notSupported(`Mbed Crypto has no RSA keys of ${bits} bits`);
    this.bytes = bits / 8;
    this.publicDer = writeDerIntegers([n, e]);
    this.privateDer = numbers.length > 2 ? writeDerIntegers([0n, ...numbers]) : undefined;
  }

  publicOperation(block: Buffer): Buffer {
    this.#checkBelowModulus(block);
    const [n, e] = this.numbers;
    // OpenSSL refuses so large an exponent with a large modulus.
    if (bitLength(e) > 64) return toBytes(modularPower(toInteger(block), e, n), this.bytes);
    const key = createPublicKey({ key: this.publicDer, format: 'der', type: 'pkcs1' });
    return publicEncrypt({ key, padding }, block);
  }

  privateOperation(block: Buffer): Buffer {
    this.#checkBelowModulus(block);
    // Mbed TLS imports such a key, and finds out when it checks its own result.
    if (!this.#isConsistent)
      refuse('PsaErrorInvalidSignature', 'the parts of the RSA key do not fit together');
    const key = createPrivateKey({ key: this.privateDer as Buffer, format: 'der', type: 'pkcs1' });
    return privateDecrypt({ key, padding }, block);
  }

  get #isConsistent(): boolean {
    const [n, e, , p = 0n, q = 0n, dP = 0n, dQ = 0n, qInv = 0n] = this.numbers;
    if (p < 3n || q < 3n || n !== p * q) return false;
    return (e * dP) % (p - 1n) === 1n && (e * dQ) % (q - 1n) === 1n && (q * qInv) % p === 1n;
  }

  #checkBelowModulus(block: Buffer): void {
    if (toInteger(block) >= this.numbers[0]) invalidArgument('the input is not below the RSA modulus');
  }
}

/** Mbed TLS takes PEM too, if it ends with a zero byte. */
function withoutPem(data: Buffer, kind: 'PUBLIC' | 'PRIVATE'): Buffer {
  const pem = new RegExp(`-----BEGIN (RSA |)${kind} KEY----- ?\\r?\\n([^\\0]*?)-----END \\1${kind} KEY-----`);
  const base64 = data.at(-1) === 0 ? pem.exec(data.toString('latin1'))?.[2] : undefined;
  if (base64 === undefined) return data;
  const digits = base64.replace(/\r?\n/g, '');
  if (!/^[A-Za-z0-9+/]*={0,2}$/.test(digits)) refuse('PsaErrorGenericError', 'the PEM text is not base64');
  return Buffer.from(digits, 'base64');
}

/** Undefined for RSA with parameters, which it cannot have. */
function oidOf(algorithm: DerValue | undefined): string | undefined {
  const [oid, parameters, ...rest] = derChildren(algorithm);
  const name = derContent(oid, derTags.oid).toString('hex');
  if (rest.length > 0) badDer();
  const isEmpty =
    !parameters || (parameters.content.length === 0 && [0, derTags.null].includes(parameters.tag));
  return name === rsaOid && !isEmpty ? undefined : name;
}

function checkKnown(oid: string = ''): void {
  if (oid !== rsaOid && !otherKnownOids.includes(oid)) notSupported('the key is for an unknown algorithm');
}

function publicNumbers(der: Buffer): RsaNumbers {
  const sequence = readDer(der);
  const [n, e, ...rest] = derChildren(sequence);
  if (sequence.size !== der.length || rest.length > 0) badDer();
  return [derInteger(n), derInteger(e)];
}

/** PKCS #1, or SubjectPublicKeyInfo. */
export function readRsaPublicKey(data: Buffer): RsaKey {
  const der = withoutPem(data, 'PUBLIC');
  const sequence = readDer(der);
  const [first, second, ...rest] = derChildren(sequence);
  if (first?.tag !== derTags.sequence) return new RsaKey(publicNumbers(der));
  if (sequence.size !== der.length) badDer();
  const oid = oidOf(first);
  checkKnown(oid);
  const bits = derContent(second, derTags.bitString);
  if (oid !== rsaOid || bits[0] !== 0 || rest.length > 0) badDer();
  return new RsaKey(publicNumbers(bits.subarray(1)));
}

/** PKCS #1, or PKCS #8. */
export function readRsaKeyPair(data: Buffer): RsaKey {
  const der = withoutPem(data, 'PRIVATE');
  let fields = derChildren(readDer(der));
  if (fields[1]?.tag === derTags.sequence) {
    // Bytes may follow a PKCS #1 key, but not this one.
    if (fields.length !== 3 || readDer(der).size !== der.length) badDer();
    // With DER, Mbed TLS tries the other formats next, and reports only that none fits.
    if (der !== data) checkKnown(oidOf(fields[1]));
    if (derInteger(fields[0]) !== 0n || oidOf(fields[1]) !== rsaOid) badDer();
    fields = derChildren(readDer(derContent(fields[2], derTags.octetString)));
  }
  const [version, ...numbers] = fields.map(derInteger);
  const [, , , p = 0n, q = 0n] = numbers;
  if (version !== 0n || numbers.length !== 8 || numbers.includes(0n) || (p * q) % 2n === 0n) badDer();
  return new RsaKey(numbers as RsaNumbers);
}

export function generateRsaKey(bits: number): RsaKey {
  const { privateKey } = generateKeyPairSync('rsa', {
    modulusLength: bits,
    publicKeyEncoding: { type: 'pkcs1', format: 'der' },
    privateKeyEncoding: { type: 'pkcs1', format: 'der' },
  });
  return readRsaKeyPair(privateKey);
}
