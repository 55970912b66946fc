// Parsec's ECDSA signatures are r and s side by side. OpenSSL, X.509 and node:crypto by default want DER.
import { ArgumentError } from '../errors.js';
import { encodeDer, sequenceMembers, tags } from './der.js';

const maxBits = 1024;

function withoutLeadingZeros(bytes: Uint8Array): Uint8Array {
  const start = bytes.findIndex((byte) => byte !== 0);
  return bytes.subarray(start === -1 ? bytes.length : start);
}

function encodeInteger(bytes: Uint8Array): Buffer {
  const digits = withoutLeadingZeros(bytes);
  const needsSignByte = (digits[0] ?? 0x80) >= 0x80;
  return encodeDer(tags.integer, Buffer.alloc(needsSignByte ? 1 : 0), digits);
}

/** Converts an ECDSA signature from `signHash` or `signMessage` to DER. */
export function ecdsaSignatureToDer(signature: Uint8Array): Buffer {
  const half = signature instanceof Uint8Array ? signature.length / 2 : 0;
  if (!Number.isInteger(half) || half === 0 || half > maxBits / 8) {
    throw new ArgumentError(
      'ecdsaSignatureToDer: signature must be the bytes of r and s, each of the same length.',
    );
  }
  return encodeDer(
    tags.sequence,
    encodeInteger(signature.subarray(0, half)),
    encodeInteger(signature.subarray(half)),
  );
}

function tryFromDer(der: Buffer, width: number): Buffer | undefined {
  try {
    const integers = sequenceMembers(der).map(withoutLeadingZeros);
    const signature = Buffer.concat(
      integers.flatMap((digits) => [Buffer.alloc(width - digits.length), digits]),
    );
    // DER has one encoding of each value, so this rejects wrong tags, negative numbers and extra bytes alike.
    return integers.length === 2 && ecdsaSignatureToDer(signature).equals(der) ? signature : undefined;
  } catch {
    return undefined;
  }
}

/** Converts a DER signature to what `verifyHash` and `verifyMessage` take. `bits` is the size of the key. */
export function ecdsaSignatureFromDer(der: Uint8Array, bits: number): Buffer {
  if (!Number.isInteger(bits) || bits < 1 || bits > maxBits) {
    throw new ArgumentError('ecdsaSignatureFromDer: bits must be the size of the key, such as 256.');
  }
  const signature =
    der instanceof Uint8Array && der.length <= maxBits && tryFromDer(Buffer.from(der), Math.ceil(bits / 8));
  if (signature) return signature;
  throw new ArgumentError(
    `ecdsaSignatureFromDer: der must be an ECDSA signature in DER, for a key of ${bits} bits.`,
  );
}
