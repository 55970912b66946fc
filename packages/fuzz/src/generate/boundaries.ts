// The values at which clients tend to go wrong.
import { statuses } from '@parsec-conformance/codec';
import type { Ends } from '../plan/filler.js';

const around = (value: number): number[] => [value - 1, value, value + 1];
const ascending = (values: number[]): number[] => [...new Set(values)].sort((a, b) => a - b);
const powersOfTwo = (from: number, to: number): number[] =>
  Array.from({ length: to - from + 1 }, (_, index) => 2 ** (from + index));

export const bufferSizes = powersOfTwo(7, 16);

/** Digests, nonces, curve points, DER signatures, RSA plaintexts, and RSA keys in DER from 1024 to 8192 bits. */
const realSizes = [
  12, 13, 20, 24, 28, 48, 56, 57, 66, 70, 71, 72, 96, 97, 132, 133, 139, 140, 190, 214, 245, 270, 294, 382,
  384, 398, 526, 608, 768, 1038, 1192, 1768, 2349, 4653,
];

export const byteLengths = ascending([
  ...[0, 1, 2, 3, 4, 5, 100, 1000, 1500, 10_000],
  ...powersOfTwo(3, 16).flatMap(around),
  ...realSizes,
]);

/** Past the buffer of a Unix socket, so that one write or read is not enough. */
export const pastSocketBuffer = 262_145;

export const listLengths = ascending([
  0,
  1,
  2,
  3,
  5,
  10,
  11,
  21,
  51,
  100,
  101,
  1001,
  1025,
  ...powersOfTwo(3, 8).flatMap(around),
]);

export const numbers32 = ascending([
  ...[0, 1, 2, 100, 1000, 2 ** 32 - 1],
  ...[7, 8, 14, 15, 16, 21, 24, 28, 31].flatMap((bits) => around(2 ** bits)),
]);

export const numbers64 = [32n, 53n, 63n]
  .flatMap((bits) => [2n ** bits, 2n ** bits + 17n])
  .concat(2n ** 64n - 1n)
  .map(String);

/** What is mistaken for a sign, padding, a terminator, white space, or the start of another format. */
export const byteEnds: Ends[] = [
  ...[
    '00',
    '0000',
    '0080',
    '80',
    'ff',
    '20',
    '30',
    '04',
    '02',
    '0a',
    '3082',
    'efbbbf',
    '2d2d2d2d2d',
    '10a7c05e',
  ].map((head) => ({ head, tail: '' })),
  ...['00', '0000', '01', '0202', '80', '8000', 'ff', '20', '0a', '0d0a', '3d', '9000'].map((tail) => ({
    head: '',
    tail,
  })),
];

export const repeatedBytes = ['00', 'ff', '10', '20', '30', '41'];

const punctuation = [...' !"#$%&\'()*+,-./:;<=>?@[\\]^_`{|}~\0\t\n\r\x7f'];

/** Pieces of names. Each is tried at the start, in the middle and at the end. */
export const nameParts = [
  ...punctuation,
  'A',
  '0',
  'é',
  'ß',
  'İ',
  'e\u0301',
  'ﬁ',
  '鍵',
  '🔑',
  '\u00a0',
  '\u200b',
  '\u202e',
  '\ufeff',
  '\ufffd',
];

export const awkwardNames = [
  ...[
    '',
    ' ',
    '.',
    '..',
    '/',
    '*',
    '0',
    '007',
    '-1',
    '1e3',
    'true',
    'null',
    'default',
    'admin',
    'root',
    'parsec',
  ],
  ...[
    '__proto__',
    'constructor',
    'KEY',
    'TlsServerKEY',
    'a  b',
    'a//b',
    './a/../b',
    '/keys/rsa/my_key_1',
    'key.pem',
  ],
  ...[
    '%41%2f',
    '%s%n',
    '{0}',
    '${HOME}',
    '\\n',
    '"key"',
    '0x1f',
    'a2V5==',
    'deadbeef',
    'key\r\n',
    'ключ-مفتاح-鍵',
  ],
  ...['spiffe://example.org/app', '1C1139DC-AD7C-47DC-AD6B-DB6FDB466552', 'parsec-key', '\u{10ffff}'],
];

export const nameLengths = ascending([
  1,
  2,
  100,
  189,
  190,
  1000,
  4096,
  16_384,
  ...powersOfTwo(4, 10).flatMap(around),
]);

/** Names that a careless comparison takes for the same. */
export const similarNames = [
  ['key', 'Key', 'KEY'],
  ['key', 'key ', ' key'],
  ['cl\u00e9', 'cle\u0301', 'cle'],
  ['key', 'key2', 'ke'],
  ['1', '01', '1.0'],
  ['a/key', 'b/key', 'a/key/'],
  ['key', 'key\0', 'key\0a'],
  ['n'.repeat(300) + 'a', 'n'.repeat(300) + 'b'],
];

export const refusals = Object.values(statuses).filter((status) => status !== 0) as number[];
export const unknownStatuses = [23, 255, 256, 1024, 1131, 1144, 1154, 32_768, 65_535];

/** What the service refuses before it has read a request's opcode. */
export const headerRefusals = [2, 3, 4, 6, 9, 12, 15, 17, 20];

/** Fields 15, 16 and 1000, in each of the four wire types. */
export const unknownFields = ['7801', '820103616263', 'c13e0102030405060708', '7d01020304'];
