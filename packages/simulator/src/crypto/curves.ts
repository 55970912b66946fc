export interface Curve {
  family: string;
  bits: number;
  /** Of a private key, and of one coordinate. */
  bytes: number;
  /** In node:crypto. */
  name: string;
}

const namesByFamily = {
  SECP_R1: { 192: 'prime192v1', 224: 'secp224r1', 256: 'prime256v1', 384: 'secp384r1', 521: 'secp521r1' },
  SECP_K1: { 192: 'secp192k1', 256: 'secp256k1' },
  BRAINPOOL_P_R1: { 256: 'brainpoolP256r1', 384: 'brainpoolP384r1', 512: 'brainpoolP512r1' },
  MONTGOMERY: { 255: 'x25519', 448: 'x448' },
};

/** The curves that the service's Mbed TLS has. */
export const curves: readonly Curve[] = Object.entries(namesByFamily).flatMap(([family, names]) =>
  Object.entries(names).map(([bits, name]) => ({ family, bits: +bits, bytes: Math.ceil(+bits / 8), name })),
);

export function curveNamed(name: string | undefined): Curve | undefined {
  return curves.find((curve) => curve.name === name);
}

/** What each form of curve can do. Keys are in the formats of PsaImportKey, and a bad one is refused. */
export interface CurveForm {
  generate(curve: Curve): Buffer;
  /** Gives the key as it is stored and exported. */
  readPrivate(curve: Curve, data: Buffer): Buffer;
  readPublic(curve: Curve, data: Buffer): Buffer;
  publicOf(curve: Curve, privateKey: Buffer): Buffer;
  agree(curve: Curve, privateKey: Buffer, peer: Buffer): Buffer;
}
