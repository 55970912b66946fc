// The one method of the SPIFFE Workload API that a Parsec client needs, as gRPC on a Unix socket.
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerHttp2Stream } from 'node:http2';
import type { Socket } from 'node:net';
import { buffer } from 'node:stream/consumers';
import type { WorkloadApiAnswer } from '@parsec-conformance/cases';
import protobuf from 'protobufjs';

// Only the fields that are used here. Their numbers are those of the SPIFFE standard.
const { root } = protobuf.parse(`
  syntax = "proto3";
  message TokenRequest { repeated string audiences = 1; }
  message Token { string identity = 1; string compact = 2; }
  message TokenResponse { repeated Token tokens = 1; }
`);

const method = '/SpiffeWorkloadAPI/FetchJWTSVID';
const identity = 'spiffe://example.org/app';
// The service refuses a token that was issued for any other.
const audience = 'parsec';
const grpcStatuses = { invalidArgument: 3, permissionDenied: 7, unimplemented: 12 };
// A flag for compression, and the message's length.
const prefixBytes = 5;

export interface WorkloadApi {
  close(): Promise<void>;
}

interface Refusal {
  status: number;
  message: string;
}

function audiencesOf(body: Buffer): string[] {
  try {
    return root.lookupType('TokenRequest').decode(body.subarray(prefixBytes))['audiences'] as string[];
  } catch {
    return [];
  }
}

function refusalOf(
  headers: IncomingHttpHeaders,
  body: Buffer,
  answer: WorkloadApiAnswer,
): Refusal | undefined {
  if (!headers['content-type']?.startsWith('application/grpc'))
    return { status: grpcStatuses.invalidArgument, message: 'the content type is not application/grpc' };
  if (headers[':path'] !== method)
    return { status: grpcStatuses.unimplemented, message: `only ${method} is served` };
  if (headers['workload.spiffe.io'] !== 'true')
    return { status: grpcStatuses.invalidArgument, message: 'the header workload.spiffe.io is missing' };
  if (!audiencesOf(body).includes(audience))
    return { status: grpcStatuses.permissionDenied, message: `tokens are only for the audience ${audience}` };
  return answer.grpc_status ? { status: answer.grpc_status, message: 'the case refuses a token' } : undefined;
}

function refuse(stream: ServerHttp2Stream, { status, message }: Refusal): void {
  const headers = { 'content-type': 'application/grpc', 'grpc-status': status, 'grpc-message': message };
  stream.respond(headers, { endStream: true });
}

function sendTokens(stream: ServerHttp2Stream, tokens: readonly string[]): void {
  const response = { tokens: tokens.map((compact) => ({ identity, compact })) };
  const message = root.lookupType('TokenResponse').encode(response).finish();
  const prefix = Buffer.alloc(prefixBytes);
  prefix.writeUInt32BE(message.length, 1);
  stream.respond({ 'content-type': 'application/grpc' }, { waitForTrailers: true });
  stream.once('wantTrailers', () => stream.sendTrailers({ 'grpc-status': 0 }));
  stream.end(Buffer.concat([prefix, message]));
}

/** `answerOf` is asked once for each request. */
export async function serveWorkloadApi(
  path: string,
  answerOf: () => WorkloadApiAnswer,
): Promise<WorkloadApi> {
  const sockets = new Set<Socket>();
  const server = createServer();
  server.on('connection', (socket: Socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  server.on('stream', (stream: ServerHttp2Stream, headers) => {
    const answer = async (): Promise<void> => {
      const body = await buffer(stream);
      const given = answerOf();
      const refusal = refusalOf(headers, body, given);
      if (refusal) refuse(stream, refusal);
      else sendTokens(stream, given.tokens ?? []);
    };
    // A client that vanishes is not an error.
    stream.on('error', () => undefined);
    answer().catch(() => stream.destroy());
  });
  await once(server.listen({ path, readableAll: true, writableAll: true }), 'listening');
  return {
    async close() {
      for (const socket of sockets) socket.destroy();
      // On Node 24 an HTTP/2 server's close() returns nothing.
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
