import type { ConnectOptions, ParsecClient } from 'parsec-node-client';
import type { Api } from './library.js';
import { type Arguments, operations } from './operations.js';

interface Setup {
  endpoint: string;
  provider: number | 'auto';
  auth: { type: string; application?: string; token?: string };
  timeout_ms?: number;
  max_response_bytes?: number;
}

interface Call {
  id: number;
  client?: Setup;
  operation: string;
  arguments: Arguments;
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

  async #outcomeOf({ client: setup, operation, arguments: values }: Call): Promise<object> {
    if (!Object.hasOwn(operations, operation))
      return { outcome: 'unsupported', message: `There is no operation ${operation}.` };
    if (setup && !Object.hasOwn(authenticators, setup.auth.type)) {
      return { outcome: 'unsupported', message: `There is no authenticator ${setup.auth.type}.` };
    }
    // Arguments are read outside the try block, so that the adapter's mistakes are not laid on the client.
    const invoke = operations[operation]!.prepare(values);
    if (setup) {
      process.env['PARSEC_SERVICE_ENDPOINT'] = setup.endpoint;
      this.#client = this.api.ParsecClient.connect(optionsOf(setup));
    }
    if (!this.#client) throw new Error('No call has set up a client yet.');
    try {
      return await invoke(await this.#client);
    } catch (error) {
      const { message } = Object(error) as Partial<Error>;
      if (error instanceof this.api.ServiceError)
        return { outcome: 'refused', status: error.status, message };
      return {
        outcome: error instanceof this.api.ParsecError ? 'failed' : 'panicked',
        message: String(error),
      };
    }
  }
}
