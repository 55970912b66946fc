// Reads a control request, and rejects any that a web page could have sent.
import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import { decodeText, limits, messageOf, UserError } from '@parsec-conformance/support';
import type { ControlAddress } from './address.js';

export class HttpError extends UserError {
  override readonly name: string = 'HttpError';

  constructor(
    readonly status: number,
    message: string,
    remedy?: string,
  ) {
    super(message, { remedy });
  }
}

/** Guards against DNS rebinding: such a request has the page's host name and no Origin header. */
function isOwnHost(header: string, bound: string): boolean {
  const host = header
    .replace(/:\d*$/, '')
    .replace(/^\[|\]$/g, '')
    .toLowerCase();
  if (host === 'localhost' || host === bound.toLowerCase() || isIP(host) !== 0) return true;
  // On a container network a server goes by a name without dots, which nobody can register.
  return (bound === '0.0.0.0' || bound === '::') && /^[\w-]+$/.test(host);
}

export function rejectBrowserRequests({ headers }: IncomingMessage, address: ControlAddress): void {
  const site = headers['sec-fetch-site'];
  if (headers.origin !== undefined || (site !== undefined && site !== 'none')) {
    throw new HttpError(403, 'The control API does not answer web pages.', 'Send no Origin header.');
  }
  if ('host' in address && !isOwnHost(headers.host ?? '', address.host)) {
    throw new HttpError(403, 'The Host header names another server.', 'Use localhost or an IP address.');
  }
}

/** Every parameter of this API is a whole number. Anything else stays text, for the schema to refuse. */
export function readQuery(url: URL): Record<string, unknown> {
  return Object.fromEntries(
    [...url.searchParams].map(([key, text]) => [key, /^\d+$/.test(text) ? Number(text) : text]),
  );
}

export async function readBody(request: IncomingMessage): Promise<unknown> {
  const { 'content-type': type, 'content-length': length = '0' } = request.headers;
  const hasBody = length !== '0' || request.headers['transfer-encoding'] !== undefined;
  // A form cannot send this type, and a script of another origin cannot without a CORS preflight.
  if (type === undefined ? hasBody : !/^application\/json\s*(;|$)/i.test(type)) {
    throw new HttpError(415, 'The body must be JSON.', 'Send Content-Type: application/json.');
  }
  const tooLarge = new HttpError(413, `The body is over the limit of ${limits.textFileBytes} bytes.`);
  if (Number(length) > limits.textFileBytes) throw tooLarge;
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    if (bytes > limits.textFileBytes) throw tooLarge;
    chunks.push(chunk);
  }
  if (bytes === 0) return {};
  const text = decodeText(Buffer.concat(chunks), 'body');
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new HttpError(400, `The body is not valid JSON: ${messageOf(error)}.`);
  }
}
