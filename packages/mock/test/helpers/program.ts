import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { type IncomingMessage, request as httpRequest } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { execa } from 'execa';
import { startMock, type StartMockOptions } from '@parsec-conformance/mock';
import { onTestFinished, vi } from 'vitest';
import { mockPath } from '../../../../test/helpers/cli.js';

export const longTimeout = { timeout: 60_000, interval: 20 };

export async function started(options: StartMockOptions) {
  const mock = await startMock({ onWarning: () => undefined, ...options });
  onTestFinished(mock.close);
  return mock;
}

/** Runs parsec-mock in `cwd` to its end. */
export function runProgram(cwd: string, args: string[], input = '') {
  return execa(process.execPath, [mockPath, ...args], { cwd, input, reject: false });
}

/** Starts parsec-mock in `cwd`, and waits for its socket. */
export async function startProgram(cwd: string, args: string[] = [], nodeOptions: string[] = []) {
  const child = execa(process.execPath, [...nodeOptions, mockPath, ...args], { cwd, reject: false });
  const socketPath = join(cwd, 'parsec.sock');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await child;
  });
  await vi.waitUntil(() => /parsec\.sock/.test(output) || child.exitCode !== null, longTimeout);
  if (!existsSync(socketPath) || child.exitCode !== null) throw new Error(`It did not start: ${output}`);
  return {
    socketPath,
    output: () => output,
    stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      return child;
    },
  };
}

export interface Call {
  method?: string;
  /** Text is sent as it is, and anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
}

/** Calls the control API at a socket's path or a URL. */
export async function callApi(address: string, path: string, { body, headers, ...call }: Call = {}) {
  const { method = body === undefined ? 'GET' : 'POST' } = call;
  const url = address.startsWith('http:') ? new URL(address) : undefined;
  const target = url ? { host: url.hostname, port: url.port } : { socketPath: address };
  const typed = { ...(body !== undefined && { 'content-type': 'application/json' }), ...headers };
  const request = httpRequest({ ...target, path, method, headers: typed });
  request.end(typeof body === 'string' ? body : JSON.stringify(body));
  // A refusal can come before the whole body has gone.
  const [[response]] = await Promise.all([once(request, 'response'), once(request, 'finish')]);
  const answer = response as IncomingMessage;
  return { status: answer.statusCode!, headers: answer.headers, body: JSON.parse(await text(answer)) };
}
