import type { CurveFamily } from '../types.js';

export interface Curve {
  family: CurveFamily;
  bits: number;
  /** Its name in node:crypto. */
  name: string;
  /** Its object identifier, in DER and hex. */
  oid: string;
}

export const curves: readonly Curve[] = [
  { family: 'SECP_R1', bits: 192, name: 'prime192v1', oid: '06082a8648ce3d030101' },
  { family: 'SECP_R1', bits: 224, name: 'secp224r1', oid: '06052b81040021' },
  { family: 'SECP_R1', bits: 256, name: 'prime256v1', oid: '06082a8648ce3d030107' },
  { family: 'SECP_R1', bits: 384, name: 'secp384r1', oid: '06052b81040022' },
  { family: 'SECP_R1', bits: 521, name: 'secp521r1', oid: '06052b81040023' },
  { family: 'SECP_K1', bits: 192, name: 'secp192k1', oid: '06052b8104001f' },
  { family: 'SECP_K1', bits: 256, name: 'secp256k1', oid: '06052b8104000a' },
  { family: 'BRAINPOOL_P_R1', bits: 256, name: 'brainpoolP256r1', oid: '06092b2403030208010107' },
  { family: 'BRAINPOOL_P_R1', bits: 384, name: 'brainpoolP384r1', oid: '06092b240303020801010b' },
  { family: 'BRAINPOOL_P_R1', bits: 512, name: 'brainpoolP512r1', oid: '06092b240303020801010d' },
  { family: 'MONTGOMERY', bits: 255, name: 'x25519', oid: '06032b656e' },
  { family: 'MONTGOMERY', bits: 448, name: 'x448', oid: '06032b656f' },
];
