import { noAuth, firstUsableAuthSource, namedAuthSource, type AuthSource } from './authentication.js';
import { checkOptions } from './arguments/checks.js';
import { decodeBody, encodeBody, type Message } from './bodies.js';
import { Opcode, Provider } from './codes.js';
import { SelectionError } from './errors.js';
import type { AuthenticatorMessage, KeyMessage, ProviderMessage } from './from-proto.js';
import type { Transport } from './transport.js';
import type { CallOptions, ConnectOptions } from './types.js';

type BytesField =
  'signature' | 'data' | 'ciphertext' | 'plaintext' | 'random_bytes' | 'hash' | 'shared_secret' | 'mac';

/** The fields of all results. Each operation reads only its own. */
export interface Result extends Record<BytesField, Buffer> {
  wire_protocol_version_maj: number;
  wire_protocol_version_min: number;
  providers: ProviderMessage[];
  authenticators: AuthenticatorMessage[];
  opcodes: Opcode[];
  keys: KeyMessage[];
  clients: string[];
  output: {
    activate_credential?: Record<'name' | 'public' | 'attesting_key_pub' | 'credential', Buffer>;
  };
}

interface RequestOptions extends CallOptions {
  provider: Provider;
  getAuth: AuthSource;
}

export async function call(
  transport: Transport,
  opcode: Opcode,
  message: Message,
  { provider, getAuth, signal }: RequestOptions,
): Promise<Result> {
  const body = await transport.exchange(
    { opcode, provider, body: encodeBody(opcode, message) },
    getAuth,
    signal,
  );
  return decodeBody(opcode, body) as unknown as Result;
}

/** Discovery goes to the core provider and carries no credentials, whatever else the options hold. */
export function discover(
  transport: Transport,
  opcode: Opcode,
  message: Message,
  options?: CallOptions,
): Promise<Result> {
  const { signal } = checkOptions(options);
  return call(transport, opcode, message, { provider: Provider.Core, getAuth: noAuth, signal });
}

export async function selectProvider(transport: Transport, options: ConnectOptions): Promise<Provider> {
  if (options.provider !== undefined) return options.provider;
  const { providers } = await discover(transport, Opcode.ListProviders, {}, options);
  const first = providers.find(({ id }) => id !== Provider.Core);
  if (first) return first.id;
  throw new SelectionError('The service lists no provider that does cryptography.');
}

export async function selectAuthSource(transport: Transport, options: ConnectOptions): Promise<AuthSource> {
  if (options.authenticator) return namedAuthSource(options.authenticator, options);
  const { authenticators } = await discover(transport, Opcode.ListAuthenticators, {}, options);
  return firstUsableAuthSource(
    authenticators.map(({ id }) => id),
    options,
  );
}
