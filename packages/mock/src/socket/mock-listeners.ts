import type { ControlAddress } from '../control/address.js';
import { Listener } from './listener.js';

/** As with the real service, anyone who can reach the socket's folder may connect. */
export const parsecSocketMode = 0o666;

export interface MockListeners {
  parsec: Listener;
  control: Listener | undefined;
  close(): Promise<void>;
}

function listenForControl(address: ControlAddress): Promise<Listener> {
  return 'path' in address
    ? Listener.onPath(address.path, 0o600)
    : Listener.onPort(address.host, address.port);
}

/** Opens a mock's sockets. The Parsec socket comes last, so a script that sees it can connect to both. */
export async function openListeners(
  socketPath: string,
  address: ControlAddress | undefined,
): Promise<MockListeners> {
  const control = address && (await listenForControl(address));
  try {
    const parsec = await Listener.onPath(socketPath, parsecSocketMode);
    return {
      parsec,
      control,
      close: async () => void (await Promise.all([parsec.close(), control?.close()])),
    };
  } catch (error) {
    await control?.close();
    throw error;
  }
}
