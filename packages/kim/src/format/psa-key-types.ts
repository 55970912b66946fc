// Key types have the same numbers in both key file formats.
import type { Fields } from './attributes.js';

const plainTypes: Readonly<Record<string, number>> = {
  raw_data: 0x1001,
  hmac: 0x1100,
  derive: 0x1200,
  aes: 0x2400,
  des: 0x2301,
  camellia: 0x2403,
  arc4: 0x2002,
  chacha20: 0x2004,
  rsa_public_key: 0x4001,
  rsa_key_pair: 0x7001,
};

const familyTypes: Readonly<Record<string, number>> = {
  ecc_public_key: 0x4100,
  ecc_key_pair: 0x7100,
  dh_public_key: 0x4200,
  dh_key_pair: 0x7200,
};

const curveFamilies: Readonly<Record<string, number>> = {
  SECP_K1: 0x17,
  SECP_R1: 0x12,
  SECP_R2: 0x1b,
  SECT_K1: 0x27,
  SECT_R1: 0x22,
  SECT_R2: 0x2b,
  BRAINPOOL_P_R1: 0x30,
  MONTGOMERY: 0x41,
};

const rfc7919 = 0x03;

function allTypes(): [number, Fields][] {
  const withFamilies = Object.entries(familyTypes).flatMap(([name, base]): [number, Fields][] =>
    name.startsWith('dh')
      ? [[base | rfc7919, { [name]: { group_family: 'RFC7919' } }]]
      : Object.entries(curveFamilies).map(([family, number]) => [
          base | number,
          { [name]: { curve_family: family } },
        ]),
  );
  return [
    ...Object.entries(plainTypes).map(([name, number]): [number, Fields] => [number, { [name]: {} }]),
    ...withFamilies,
  ];
}

const typesByNumber = new Map(allTypes());

/** The key type that a key file's number stands for, in the form of a mapping's `key_type`. */
export function keyTypeOf(number: number): Fields | undefined {
  return typesByNumber.get(number);
}

export function curveFamilyOf(keyType: Fields): string | undefined {
  const curve = keyType['ecc_key_pair'] ?? keyType['ecc_public_key'];
  const family = typeof curve === 'object' ? curve['curve_family'] : undefined;
  return typeof family === 'string' ? family : undefined;
}
