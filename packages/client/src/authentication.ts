import { ArgumentError, SelectionError } from './errors.js';

export type Authenticator = 'none' | 'direct' | 'unixPeer' | 'jwtSvid';

export interface Credentials {
  /** The application's name, for direct authentication. */
  application?: string;
  /** A JWT-SVID, or a function that is asked for the current one before each call that needs it. */
  token?: string | (() => string | Promise<string>);
}

/** The authentication field of a request, and the number of its type. */
export interface Proof {
  type: number;
  bytes: Uint8Array;
}

export type Prover = () => Promise<Proof>;

export const anonymous: Proof = { type: 0, bytes: new Uint8Array() };

const typeOf = { none: 0, direct: 1, unixPeer: 3, jwtSvid: 4 };

function effectiveUid(): Uint8Array {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(process.geteuid!());
  return bytes;
}

function proverFor(type: number, { application, token }: Credentials): Prover | undefined {
  const sources: Record<number, Credentials['token'] | Uint8Array> = {
    [typeOf.none]: anonymous.bytes,
    [typeOf.direct]: application,
    [typeOf.unixPeer]: effectiveUid(),
    [typeOf.jwtSvid]: token,
  };
  const source = sources[type];
  if (source === undefined) return undefined;
  return async () => ({ type, bytes: Buffer.from(source instanceof Function ? await source() : source) });
}

export function namedProver(authenticator: Authenticator, credentials: Credentials): Prover {
  const prover = proverFor(typeOf[authenticator], credentials);
  if (prover) return prover;
  throw new ArgumentError(
    `Cannot authenticate as ${authenticator}. Use none, unixPeer, direct with an application, or jwtSvid with a token.`,
  );
}

/** `offered` is in the service's order of priority. */
export function firstUsableProver(offered: number[], credentials: Credentials): Prover {
  const prover = offered.map((type) => proverFor(type, credentials)).find(Boolean);
  if (prover) return prover;
  throw new SelectionError(
    `The service offers the authenticators [${offered.join()}]. Direct (1) needs an application, and JWT-SVID (4) a token.`,
  );
}
