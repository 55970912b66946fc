import { connect, type Socket } from 'node:net';
import { resolve } from 'node:path';
import type { ExchangeBytes } from '@parsec-conformance/cases';
import { codeOf, fileError, limits, messageOf, UserError } from '@parsec-conformance/support';
import { checkSocketPath, probeSocket } from '../socket/socket-file.js';
import { Listener } from '../socket/listener.js';
import { attachHandler, type ClientHandler } from '../socket/serve.js';
import { checkOptions, recorderOptionsSchema } from '../options.js';
import { RecordingFolder } from './recording.js';
import { ExchangeCollector } from './exchange-collector.js';

export interface RecorderOptions {
  /** The socket of the real service, as a path or a `unix:` endpoint. */
  upstream: string;
  socketPath: string;
  /** Where the test files go. */
  testFolder: string;
  /** A client that sends more than this without an answer is cut off. */
  maxFrameBytes?: number;
  onRecorded?: (path: string) => void;
  /** Called when an exchange could not be forwarded or written. */
  onWarning?: (warning: string) => void;
}

export interface Recorder extends AsyncDisposable {
  /** The value for PARSEC_SERVICE_ENDPOINT. */
  readonly endpoint: string;
  close(): Promise<void>;
}

function unreachable(upstream: string, error: unknown): UserError {
  const isDead = codeOf(error) === 'ECONNREFUSED';
  const { message } = fileError('reach the service at', upstream, isDead ? 'nothing listens there' : error);
  return new UserError(message, { remedy: 'Start the service, or give its socket to --upstream.' });
}

/** Passes bytes both ways untouched. An exchange is on disk before the end of its reply reaches the client. */
function relay(
  client: Socket,
  options: Required<RecorderOptions>,
  save: (frames: ExchangeBytes) => void,
): ClientHandler {
  const { upstream, maxFrameBytes, onWarning } = options;
  const service = connect({ path: upstream, allowHalfOpen: true });
  const pendingBytes = { request: 0, response: 0 };
  const collector = new ExchangeCollector((frames) => {
    pendingBytes.request = pendingBytes.response = 0;
    save(frames);
  });
  function pass(direction: 'request' | 'response', chunk: Buffer, from: Socket, to: Socket): void {
    pendingBytes[direction] += chunk.length;
    if (pendingBytes[direction] > maxFrameBytes) {
      onWarning(`A ${direction} went past the limit of ${maxFrameBytes} bytes, and was cut off.`);
      return void client.destroy();
    }
    collector.push(direction, chunk);
    if (!to.writable || to.write(chunk)) return;
    from.pause();
    to.once('drain', () => from.resume());
  }
  function finish(): void {
    collector.finish();
    client.destroySoon();
  }
  service.on('data', (chunk) => pass('response', chunk, service, client));
  service.on('end', finish);
  service.on('error', (error: NodeJS.ErrnoException) => {
    if (error.syscall === 'connect') {
      collector.abandon();
      onWarning(unreachable(upstream, error).message);
    }
    finish();
  });
  return {
    onData: (chunk) => pass('request', chunk, client, service),
    onEnd: () => service.end(),
    onClose() {
      collector.abandon();
      service.destroy();
    },
  };
}

/** Sits between clients and a real service, and writes each exchange as a test file. */
export async function startRecorder(options: RecorderOptions): Promise<Recorder> {
  checkOptions(options, recorderOptionsSchema);
  const { socketPath, testFolder, maxFrameBytes = limits.frameBytes, onRecorded = () => undefined } = options;
  const { onWarning = (warning: string) => process.emitWarning(warning) } = options;
  const upstream = options.upstream.replace(/^unix:(\/\/)?/, '');
  if (resolve(upstream) === resolve(socketPath)) {
    throw new UserError(`The recorder and the service cannot both use ${upstream}.`, {
      remedy: 'Give the recorder another socket with --parsec-socket.',
    });
  }
  checkSocketPath(upstream);
  const probeError = await probeSocket(upstream);
  if (probeError !== undefined) throw unreachable(upstream, probeError);

  const recording = new RecordingFolder(testFolder);
  function save(frames: ExchangeBytes): void {
    try {
      onRecorded(recording.add(frames));
    } catch (error) {
      onWarning(`An exchange was forwarded but not recorded. ${messageOf(error)}`);
    }
  }
  const resolved = { upstream, socketPath, testFolder, maxFrameBytes, onRecorded, onWarning };
  // The service sees every client as the recorder's user, so nobody else may connect.
  const listener = await Listener.onPath(socketPath, 0o600);
  listener.serve((client) => attachHandler(client, relay(client, resolved, save)));
  const close = (): Promise<void> => listener.close();
  return { endpoint: `unix:${resolve(socketPath)}`, close, [Symbol.asyncDispose]: close };
}
