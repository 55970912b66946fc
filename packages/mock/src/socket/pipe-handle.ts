// Reads and answers a connection without a net.Socket, whose streams cost more than all the rest of a request.
// Node has no public API for this. Where its handles are not as expected, connections take the ordinary path.
import { writeSync } from 'node:fs';
import { type Server, Socket } from 'node:net';

export interface PipeHandle {
  readonly fd: number;
  readonly bytesRead: number;
  onread: (data?: ArrayBuffer) => void;
  readStart(): number;
  readStop(): number;
  close(): void;
}

interface ServerHandle {
  onconnection?: (error: number, client?: Partial<PipeHandle>) => void;
}

function isPipeHandle(client: Partial<PipeHandle> | undefined): client is PipeHandle {
  return typeof client?.readStart === 'function' && client.bytesRead === 0 && (client.fd ?? -1) >= 0;
}

/** Sends the connections of a listening server to `onHandle`, in place of its `connection` event. */
export function acceptHandles(server: Server, onHandle: (handle: PipeHandle) => void): void {
  const listening = (server as { _handle?: ServerHandle })._handle;
  const ordinary = listening?.onconnection;
  if (!listening || !ordinary) return;
  listening.onconnection = (error, client) => {
    if (error === 0 && isPipeHandle(client)) onHandle(client);
    else ordinary.call(listening, error, client);
  };
}

/** Calls back with the first bytes, or with nothing if the client leaves first. It must close or wrap the handle. */
export function readOnce(handle: PipeHandle, onRead: (chunk: Buffer | undefined) => void): void {
  handle.onread = (data) => onRead(data && Buffer.from(data, 0, handle.bytesRead));
  if (handle.readStart() !== 0) onRead(undefined);
}

/** Writes what the kernel takes without blocking, and returns how many bytes that is. */
export function writeAtOnce(handle: PipeHandle, bytes: Buffer): number {
  try {
    return writeSync(handle.fd, bytes);
  } catch {
    return 0;
  }
}

/** The paused socket that the server would have made of the handle. */
export function wrapInSocket(handle: PipeHandle): Socket {
  handle.readStop();
  const options = { handle, allowHalfOpen: true, pauseOnCreate: true, readable: true, writable: true };
  return new Socket(options);
}
