import { isUtf8 } from 'node:buffer';
import { asBuffer, fromHex, toHex } from './bytes.js';
import { toUnsigned } from './values.js';

export const authTypes = { none: 0, direct: 1, jwt: 2, unix_peer: 3, jwt_svid: 4 } as const;

export type Auth =
  | { type: 'none' }
  | { type: 'direct'; application: string }
  | { type: 'jwt' | 'jwt_svid'; token: string }
  | { type: 'unix_peer'; uid: number }
  /** An unknown type, or bytes that do not fit their type. */
  | { type: 'raw'; code: number; bytes: string };

export function encodeAuth(auth: Auth): { code: number; bytes: Buffer } {
  switch (auth.type) {
    case 'none':
      return { code: authTypes.none, bytes: Buffer.alloc(0) };
    case 'direct':
      return { code: authTypes.direct, bytes: Buffer.from(auth.application) };
    case 'jwt':
    case 'jwt_svid':
      return { code: authTypes[auth.type], bytes: Buffer.from(auth.token) };
    case 'unix_peer': {
      const bytes = Buffer.alloc(4);
      bytes.writeUInt32LE(Number(toUnsigned(auth.uid, 32, ['auth', 'uid'])));
      return { code: authTypes.unix_peer, bytes };
    }
    case 'raw':
      return { code: auth.code, bytes: fromHex(auth.bytes, ['auth', 'bytes']) };
  }
}

export function decodeAuth(code: number, input: Uint8Array): Auth {
  const bytes = asBuffer(input);
  if (code === authTypes.none && bytes.length === 0) return { type: 'none' };
  if (code === authTypes.unix_peer && bytes.length === 4)
    return { type: 'unix_peer', uid: bytes.readUInt32LE() };
  if (isUtf8(bytes)) {
    if (code === authTypes.direct) return { type: 'direct', application: bytes.toString() };
    if (code === authTypes.jwt) return { type: 'jwt', token: bytes.toString() };
    if (code === authTypes.jwt_svid) return { type: 'jwt_svid', token: bytes.toString() };
  }
  return { type: 'raw', code, bytes: toHex(bytes) };
}
