// The two ways to run a workflow: through a client, or with the codec alone.
import { type Auth, encodeRequest, isCore, opcodeOf, operationNames } from '@parsec-conformance/codec';
import { messageOf } from '@parsec-conformance/support';
import { sendFrame } from '@parsec-conformance/transport';
import type { Call } from '../adapter/protocol.js';
import type { AdapterSession, CallOutcome } from '../adapter/session.js';
import { Watchdog } from '../adapter/watchdog.js';
import { Caller } from './caller.js';
import { type Identity, mbedCrypto, type WorkflowContext } from './workflow.js';

// An unoptimised service on a busy machine is slow, and that must not fail a client.
const timeoutMs = 30_000;

async function exchange(socketPath: string, request: Buffer, signal?: AbortSignal): Promise<CallOutcome> {
  try {
    const { header, body } = await sendFrame(socketPath, request, { timeoutMs, signal });
    if (header.status !== 0) return { id: 0, outcome: 'refused', status: header.status, message: '' };
    if (!body) throw new Error('the body of the reply cannot be read');
    return { id: 0, outcome: 'returned', result: body };
  } catch (error) {
    signal?.throwIfAborted();
    return { id: 0, outcome: 'failed', message: messageOf(error) };
  }
}

export function connectWithoutClient(socketPath: string, signal?: AbortSignal): WorkflowContext {
  function reference(identity: Identity): Caller {
    const auth: Auth =
      identity.type === 'auto' ? { type: 'unix_peer', uid: process.getuid?.() ?? 0 } : identity;
    return new Caller((operation, body) => {
      const provider = isCore(operation) ? 0 : mbedCrypto;
      return exchange(socketPath, encodeRequest({ operation, provider, auth, body }), signal);
    });
  }
  return { client: reference, reference, knownOpcodes: operationNames.map(opcodeOf) };
}

export function connectWithClient(
  session: AdapterSession,
  socketPath: string,
  signal?: AbortSignal,
): WorkflowContext {
  const { operations } = session.greeting;
  const send = (call: Call): Promise<CallOutcome> => session.call(call, new Watchdog(timeoutMs));
  // An adapter holds one client at a time.
  let current: Identity | undefined;

  async function sendAs(auth: Identity, call: Call): Promise<CallOutcome> {
    if (!operations.includes(call.operation))
      return { id: 0, outcome: 'unsupported', message: 'the client does not have this operation' };
    if (auth === current) return send(call);
    current = auth;
    const endpoint = `unix:${socketPath}`;
    if (auth.type === 'auto') return send({ ...call, client: { endpoint, auth, provider: 'auto' } });
    // A short default timeout has a case of its own. Here it would make the verdict depend on the machine's load.
    const setup = { endpoint, auth, provider: mbedCrypto };
    const outcome = await send({ ...call, client: { ...setup, timeout_ms: timeoutMs } });
    return outcome.outcome === 'unsupported' ? send({ ...call, client: setup }) : outcome;
  }

  return {
    client: (identity) =>
      new Caller((operation, fields) => sendAs(identity, { operation, arguments: fields })),
    reference: connectWithoutClient(socketPath, signal).reference,
    knownOpcodes: operationNames.filter((name) => operations.includes(name)).map(opcodeOf),
  };
}
