import { checkToken } from './arguments/checks.js';
import { ArgumentError, SelectionError } from './errors.js';

export type Authenticator = 'none' | 'direct' | 'unixPeer' | 'jwtSvid';

export interface Credentials {
  /** The application's name, for direct authentication. */
  application?: string;
  /** A JWT-SVID, or a function that is asked for the current one before each call that needs it. */
  token?: string | (() => string | Promise<string>);
}

/** The authentication field of a request, and the number of its type. */
export interface AuthField {
  type: number;
  bytes: Uint8Array;
}

export type AuthSource = () => Promise<AuthField>;

const noBytes = new Uint8Array();

export const noAuth: AuthSource = () => Promise.resolve({ type: 0, bytes: noBytes });

const authTypes = { none: 0, direct: 1, unixPeer: 3, jwtSvid: 4 };

function effectiveUid(): Uint8Array {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(process.geteuid!());
  return bytes;
}

function authSourceFor(type: number, { application, token }: Credentials): AuthSource | undefined {
  const sources: Record<number, Credentials['token'] | Uint8Array> = {
    [authTypes.none]: noBytes,
    [authTypes.direct]: application,
    [authTypes.unixPeer]: effectiveUid(),
    [authTypes.jwtSvid]: token,
  };
  const source = sources[type];
  if (source === undefined) return undefined;
  return async () => ({
    type,
    bytes: Buffer.from(typeof source === 'function' ? checkToken(await source()) : source),
  });
}

export function namedAuthSource(authenticator: Authenticator, credentials: Credentials): AuthSource {
  const authSource = authSourceFor(authTypes[authenticator], credentials);
  if (authSource) return authSource;
  throw new ArgumentError(
    `Cannot authenticate as ${authenticator}. Use none, unixPeer, direct with an application, or jwtSvid with a token.`,
  );
}

/** `offered` is in the service's order of priority. */
export function firstUsableAuthSource(offered: number[], credentials: Credentials): AuthSource {
  const authSource = offered.map((type) => authSourceFor(type, credentials)).find(Boolean);
  if (authSource) return authSource;
  throw new SelectionError(
    `The service offers the authenticators [${offered.join()}]. Direct (1) needs an application, and JWT-SVID (4) a token.`,
  );
}
