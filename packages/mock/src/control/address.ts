import { isAbsolute, join } from 'node:path';
import { UserError } from '@parsec-conformance/support';

export type ControlAddress = { path: string } | { host: string; port: number };

const hostAndPort = /^(?:(?:tcp|http):\/\/|tcp:)?(?:(?:\[([\da-f:.]+)\]|([\w.-]*)):)?(\d+)\/?$/i;

/** A port, `host:port`, or else the path of a Unix socket, which if relative starts at `folder`. */
export function parseControlAddress(written: string | number, folder: string): ControlAddress {
  const text = String(written);
  const [, bracketed, host, port] = (/^unix:/.test(text) ? null : hostAndPort.exec(text)) ?? [];
  if (port !== undefined && Number(port) <= 0xffff) {
    return { host: bracketed ?? (host || '127.0.0.1'), port: Number(port) };
  }
  const path = text.replace(/^unix:(\/\/)?/, '');
  if (port !== undefined || typeof written === 'number' || path === '' || /^\w+:\/\//.test(path)) {
    throw new UserError(`"${text}" is not an address for the control API.`, {
      remedy: 'Give the path of a socket, a port up to 65535, or host:port.',
    });
  }
  return { path: isAbsolute(path) ? path : join(folder, path) };
}
