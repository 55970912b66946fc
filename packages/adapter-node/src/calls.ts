import type { ConnectOptions, ParsecClient } from 'parsec-node-client';
import type { Api } from './library.js';
import { type Arguments, operations } from './operations.js';

interface Auth {
  type: string;
  application?: string;
  token?: string;
}

interface Setup {
  endpoint: string;
  provider: number | 'auto';
  auth: Auth;
  timeout_ms?: number;
  max_response_bytes?: number;
  workload_api?: { endpoint?: string };
}

interface Change {
  provider?: number;
  auth?: Auth;
}

interface OperationCall {
  operation: string;
  arguments: Arguments;
}

interface Call extends OperationCall {
  id: number;
  client?: Setup;
  change?: Change;
}

const authenticators: Record<string, ConnectOptions['authenticator']> = {
  none: 'none',
  direct: 'direct',
  unix_peer: 'unixPeer',
  jwt_svid: 'jwtSvid',
  auto: undefined,
};

function optionsOf({ provider, auth, timeout_ms, max_response_bytes }: Setup): ConnectOptions {
  return {
    provider: provider === 'auto' ? undefined : provider,
    authenticator: authenticators[auth.type],
    application: auth.application,
    token: auth.token,
    timeoutMs: timeout_ms,
    maxResponseBytes: max_response_bytes,
  };
}

function applyChange(client: ParsecClient, { provider, auth }: Change): void {
  if (provider !== undefined) client.setProvider(provider);
  if (auth)
    client.setCredentials(authenticators[auth.type]!, { application: auth.application, token: auth.token });
}

/** Answers the runner's calls, and keeps the client between them. */
export class Calls {
  #client: Promise<ParsecClient> | undefined;

  constructor(private readonly api: Api) {}

  async answer(line: string): Promise<object> {
    let id: number | undefined;
    try {
      const call = JSON.parse(line) as Call;
      id = call.id;
      return { id, ...(await this.#outcomeOf(call)) };
    } catch (error) {
      return { id, outcome: 'adapter_error', message: String(error) };
    }
  }

  async #outcomeOf(call: Call): Promise<object> {
    const { client: setup, change } = call;
    const isConcurrent = call.operation === 'Concurrent';
    const calls = isConcurrent ? (call.arguments as unknown as { calls: OperationCall[] }).calls : [call];
    const unknown = calls.find(({ operation }) => !Object.hasOwn(operations, operation));
    if (unknown) return { outcome: 'unsupported', message: `There is no operation ${unknown.operation}.` };
    const auth = setup?.auth ?? change?.auth;
    if (auth && !Object.hasOwn(authenticators, auth.type)) {
      return { outcome: 'unsupported', message: `There is no authenticator ${auth.type}.` };
    }
    // Arguments are read outside the try block, so that the adapter's mistakes are not laid on the client.
    const invocations = calls.map(({ operation, arguments: values }) =>
      operations[operation]!.prepare(values),
    );
    if (setup) this.#client = this.#connect(setup);
    if (!this.#client) throw new Error('No call has set up a client yet.');
    try {
      const client = await this.#client;
      if (change) applyChange(client, change);
      const answers = await Promise.all(
        invocations.map(async (invoke) => {
          try {
            return await invoke(client);
          } catch (error) {
            return this.#describe(error);
          }
        }),
      );
      return isConcurrent ? { outcome: 'returned', result: { answers } } : answers[0]!;
    } catch (error) {
      return this.#describe(error);
    }
  }

  #connect(setup: Setup): Promise<ParsecClient> {
    const { endpoint, workload_api } = setup;
    process.env['PARSEC_SERVICE_ENDPOINT'] = endpoint;
    if (workload_api?.endpoint) process.env['SPIFFE_ENDPOINT_SOCKET'] = workload_api.endpoint;
    else delete process.env['SPIFFE_ENDPOINT_SOCKET'];
    return this.api.ParsecClient.connect({
      ...optionsOf(setup),
      ...(workload_api && { token: this.api.fetchJwtSvid }),
    });
  }

  #describe(error: unknown): object {
    const { message } = Object(error) as Partial<Error>;
    if (error instanceof this.api.ServiceError) return { outcome: 'refused', status: error.status, message };
    return { outcome: error instanceof this.api.ParsecError ? 'failed' : 'panicked', message: String(error) };
  }
}
