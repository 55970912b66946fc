import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { messageOf, UserError } from '@parsec-conformance/support';
import { UnknownNameError } from '../engine/test-registry.js';
import type { Mock } from '../mock.js';
import type { Listener } from '../socket/listener.js';
import { OutsideFolderError } from '../sources.js';
import type { ControlAddress } from './address.js';
import { HttpError, readBody, readQuery, rejectBrowserRequests } from './request.js';
import { type ControlRoute, validateInput } from './route.js';
import { routes } from './routes.js';
import { queries } from './schemas.js';

// Not a router library: Hono and find-my-way each add 60 to 80 ms of start-up CPU, for a few fixed paths.
function findRoute(method: string | undefined, path: string, response: ServerResponse): ControlRoute {
  const here = routes.filter((route) => route.path === path);
  const found = here.find((route) => route.method === method);
  if (found) return found;
  const paths = new Set(routes.map((route) => route.path));
  if (here.length === 0)
    throw new HttpError(404, `There is no route at ${path}.`, `The paths are ${[...paths].join(', ')}.`);
  const allowed = here.map((route) => route.method).join(', ');
  response.setHeader('Allow', allowed);
  throw new HttpError(405, `${path} accepts ${allowed}.`);
}

function statusOf(error: unknown): number {
  if (error instanceof HttpError) return error.status;
  if (error instanceof UnknownNameError) return 404;
  if (error instanceof OutsideFolderError) return 403;
  return error instanceof UserError ? 400 : 500;
}

function send(response: ServerResponse, status: number, document: unknown): void {
  const text = `${JSON.stringify(document)}\n`;
  response.writeHead(status, {
    'Content-Type': 'application/json',
    'Content-Length': Buffer.byteLength(text),
    'Cache-Control': 'no-store',
    'X-Content-Type-Options': 'nosniff',
  });
  response.end(text);
}

async function handle(
  mock: Mock,
  address: ControlAddress,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const disconnected = new AbortController();
  response.once('close', () => disconnected.abort());
  try {
    rejectBrowserRequests(request, address);
    const target = `http://mock${request.url}`;
    if (!URL.canParse(target)) throw new HttpError(400, 'The request names no path.');
    const url = new URL(target);
    const route = findRoute(request.method, url.pathname, response);
    const query = readQuery(url);
    if (!route.query) validateInput('query', query, queries.none);
    const body = route.method === 'POST' ? await readBody(request) : undefined;
    send(response, 200, await route.answer(mock, { query, body, signal: disconnected.signal }));
  } catch (error) {
    const remedy = error instanceof UserError ? error.remedy : undefined;
    send(response, statusOf(error), { error: messageOf(error), remedy });
    // A caller that is still sending sees the error only if we keep reading its bytes.
    request.resume();
  }
}

export function serveControl(mock: Mock, address: ControlAddress, listener: Listener): void {
  const server = createServer((request, response) => void handle(mock, address, request, response));
  listener.serve((socket) => {
    server.emit('connection', socket);
    socket.resume();
  });
}
