import { checkOptions } from './arguments/checks.js';
import { type Authenticator, type AuthSource, type Credentials, namedAuthSource } from './authentication.js';
import type { Message } from './bodies.js';
import { Opcode, Provider } from './codes.js';
import { readAuthenticator, readKey, readProvider } from './from-proto.js';
import { call, discover, type Result } from './service.js';
import type { Transport } from './transport.js';
import type {
  AuthenticatorInfo,
  CallOptions,
  KeyInfo,
  ProtocolVersion,
  ProviderCallOptions,
  ProviderInfo,
} from './types.js';

/** The part of a client that talks to the core provider: discovery, listing and administration. */
export class CoreClient {
  readonly #transport: Transport;
  #getAuth: AuthSource;
  #provider: Provider;
  readonly socketPath: string;

  protected constructor(transport: Transport, getAuth: AuthSource, provider: Provider) {
    this.#transport = transport;
    this.#getAuth = getAuth;
    this.#provider = provider;
    this.socketPath = transport.path;
  }

  /** The provider that keys and cryptography go to. */
  get provider(): Provider {
    return this.#provider;
  }

  /** Applies to later calls. Those that are under way keep their provider. */
  setProvider(provider: Provider): void {
    // Null, because the check takes undefined for an option that was left out.
    checkOptions({ provider: provider ?? null });
    this.#provider = provider;
  }

  /** Applies to later calls. Those that are under way keep their credentials. */
  setCredentials(authenticator: Authenticator, credentials?: Credentials): void {
    this.#getAuth = namedAuthSource(authenticator, checkOptions({ ...credentials, authenticator }));
  }

  /** Calls an operation with this client's credentials. */
  protected async send(opcode: Opcode, request: Message, options?: ProviderCallOptions): Promise<Result> {
    const { provider = this.provider, signal } = checkOptions(options);
    return call(this.#transport, opcode, request, { provider, signal, getAuth: this.#getAuth });
  }

  #sendToCore(opcode: Opcode, request: Message, options?: CallOptions): Promise<Result> {
    return this.send(opcode, request, { ...checkOptions(options), provider: Provider.Core });
  }

  /** Resolves with the highest version of the wire protocol that the service speaks. */
  async ping(options?: CallOptions): Promise<ProtocolVersion> {
    const result = await discover(this.#transport, Opcode.Ping, {}, options);
    return { major: result.wire_protocol_version_maj, minor: result.wire_protocol_version_min };
  }

  /** In the service's order of priority. */
  async listProviders(options?: CallOptions): Promise<ProviderInfo[]> {
    return (await discover(this.#transport, Opcode.ListProviders, {}, options)).providers.map(readProvider);
  }

  /** In the service's order of priority. */
  async listAuthenticators(options?: CallOptions): Promise<AuthenticatorInfo[]> {
    const { authenticators } = await discover(this.#transport, Opcode.ListAuthenticators, {}, options);
    return authenticators.map(readAuthenticator);
  }

  /** The operations of a provider, including any that are newer than this client. */
  async listOpcodes(options?: ProviderCallOptions): Promise<Opcode[]> {
    const { provider = this.provider } = checkOptions(options);
    return (await discover(this.#transport, Opcode.ListOpcodes, { provider_id: provider }, options)).opcodes;
  }

  /** This application's keys, in all providers. */
  async listKeys(options?: CallOptions): Promise<KeyInfo[]> {
    return (await this.#sendToCore(Opcode.ListKeys, {}, options)).keys.map(readKey);
  }

  /** For admins: the applications that have keys. */
  async listClients(options?: CallOptions): Promise<string[]> {
    return (await this.#sendToCore(Opcode.ListClients, {}, options)).clients;
  }

  /** For admins: destroys all keys of an application. */
  async deleteClient(application: string, options?: CallOptions): Promise<void> {
    await this.#sendToCore(Opcode.DeleteClient, { client: application }, options);
  }
}
