// Asks a SPIFFE agent for a JWT-SVID: one gRPC call over HTTP/2 on a Unix socket.
import type { IncomingHttpHeaders } from 'node:http2';
import { connect } from 'node:net';
import protobuf from 'protobufjs/light.js';
import { checkOptions } from './arguments/checks.js';
import { ArgumentError, ConnectionError, ProtocolError } from './errors.js';
import { socketPathOf, timerDelayOf } from './transport.js';

export interface WorkloadApiOptions {
  /** A `unix:` URI. The default is `SPIFFE_ENDPOINT_SOCKET`. */
  endpoint?: string;
  /** The default is a minute; 0 sets no limit. */
  timeoutMs?: number;
}

// Only the fields that are used here. Their numbers are those of the SPIFFE standard.
const messages = {
  Request: { fields: { audiences: { id: 1, type: 'string', rule: 'repeated' } } },
  Response: { fields: { svids: { id: 1, type: 'Svid', rule: 'repeated' } } },
  Svid: { fields: { token: { id: 2, type: 'string' } } },
};

const requestHeaders = {
  ':method': 'POST',
  ':path': '/SpiffeWorkloadAPI/FetchJWTSVID',
  'content-type': 'application/grpc',
  te: 'trailers',
  'workload.spiffe.io': 'true',
};

// A flag for compression, and the message's length.
const prefixBytes = 5;
const maxReplyBytes = 2 ** 22;

async function callAgent(path: string, message: Uint8Array, timeoutMs: number): Promise<Buffer> {
  // Loaded on demand, since most programs never need it.
  const http2 = await import('node:http2');
  const session = http2.connect('http://localhost', { createConnection: () => connect({ path }) });
  try {
    // The stream reports the session's errors too.
    session.on('error', () => undefined);
    const stream = session.request(requestHeaders, { signal: AbortSignal.timeout(timerDelayOf(timeoutMs)) });
    // A refusal has its status in the headers, and any other reply in the trailers.
    const fields: IncomingHttpHeaders = {};
    for (const event of ['response', 'trailers'])
      stream.on(event, (more: IncomingHttpHeaders) => Object.assign(fields, more));
    const prefix = Buffer.alloc(prefixBytes);
    prefix.writeUInt32BE(message.length, 1);
    let reply = Buffer.alloc(0);
    for await (const chunk of stream.end(Buffer.concat([prefix, message]))) {
      reply = Buffer.concat([reply, chunk as Buffer]);
      if (reply.length > maxReplyBytes) throw new Error('its reply is too large');
    }
    const { 'grpc-status': status, 'grpc-message': reason = 'no reason given' } = fields;
    if (status !== '0') throw new Error(`gRPC status ${String(status)} (${String(reason)})`);
    return reply.subarray(prefixBytes);
  } catch (cause) {
    const problem = (cause as Error).message;
    throw new ConnectionError(`Cannot get a JWT-SVID from the SPIFFE agent at ${path}: ${problem}`, {
      cause,
    });
  } finally {
    session.destroy();
  }
}

/** Fetches the workload's first JWT-SVID for the audience `parsec`. Pass it as the `token` of a client. */
export async function fetchJwtSvid(options?: WorkloadApiOptions): Promise<string> {
  const { endpoint = process.env['SPIFFE_ENDPOINT_SOCKET'], timeoutMs = 60_000 } = checkOptions(options);
  if (!endpoint)
    throw new ArgumentError('Set SPIFFE_ENDPOINT_SOCKET, or options.endpoint, to fetch a JWT-SVID.');
  const root = protobuf.Root.fromJSON({ nested: messages });
  const request = root
    .lookupType('Request')
    .encode({ audiences: ['parsec'] })
    .finish();
  const reply = await callAgent(socketPathOf(endpoint), request, timeoutMs);
  let svids: { token: string }[];
  try {
    svids = root.lookupType('Response').decode(reply)['svids'] as typeof svids;
  } catch (cause) {
    throw new ProtocolError("The SPIFFE agent's reply is malformed.", { cause });
  }
  if (!svids[0]?.token) throw new ProtocolError('The SPIFFE agent has no JWT-SVID for this workload.');
  return svids[0].token;
}
