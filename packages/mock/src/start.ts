import { join, resolve } from 'node:path';
import { limits, makeScratchFolder, UserError } from '@parsec-conformance/support';
import { parseControlAddress } from './control/address.js';
import { Mock, type MockOptions } from './mock.js';
import { serveFrames } from './socket/serve.js';

export interface StartOptions extends MockOptions {
  /** By default, a new socket in a private temporary folder. */
  socketPath?: string;
  /** Where to serve the control API: a socket's path, a port, or host:port. Overrides the suite's. */
  control?: string | number;
  /** Refuse `remote_control` without the control API, for a caller that cannot select anything itself. */
  needsControl?: boolean;
  /** A request that announces more is refused. */
  maxFrameBytes?: number;
  /** A request that stops half-way for this long counts as unmatched. */
  stallMs?: number;
}

/** A mock that is listening. */
export class RunningMock extends Mock implements AsyncDisposable {
  #socketPath = '';
  #controlAddress: string | undefined;
  readonly #closers: (() => void | Promise<void>)[] = [];

  static async start(options: StartOptions): Promise<RunningMock> {
    const mock = new RunningMock(options);
    try {
      await mock.#listen(options);
      return mock;
    } catch (error) {
      await mock.close();
      throw error;
    }
  }

  get socketPath(): string {
    return this.#socketPath;
  }

  /** The value for PARSEC_SERVICE_ENDPOINT. */
  get endpoint(): string {
    return `unix:${this.#socketPath}`;
  }

  /** The path of the control socket, or `http://host:port`, if the control API is served. */
  get controlAddress(): string | undefined {
    return this.#controlAddress;
  }

  /** Drops every connection and removes the sockets. It is bound, for `onTestFinished(mock.close)`. */
  readonly close = async (): Promise<void> => {
    this.releaseWaiters();
    for (const close of this.#closers.splice(0).reverse()) await close();
  };

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  async #listen(options: StartOptions): Promise<void> {
    const { socketPath, control, needsControl, maxFrameBytes, stallMs = limits.mockStallMs } = options;
    const address = control === undefined ? this.suiteControl : parseControlAddress(control, '.');
    if (needsControl && !address && this.settings.mode === 'remote_control') {
      throw new UserError('In remote_control mode nothing is active until the control API selects it.', {
        remedy: 'Add control_socket to the suite, or give --control.',
      });
    }
    // The Parsec socket comes last, since its appearing says that everything is ready.
    if (address) {
      const { serveControl } = await import('./control/server.js');
      const server = await serveControl(this, address);
      this.#closers.push(() => server.close());
      this.#controlAddress = server.address;
    }
    const path = socketPath ?? join(this.#scratchFolder(), 'parsec.sock');
    const server = await serveFrames(path, this.responder, { maxFrameBytes, stallMs, closing: 'full' });
    this.#closers.push(() => server.close());
    this.#socketPath = resolve(path);
  }

  #scratchFolder(): string {
    const folder = makeScratchFolder();
    this.#closers.push(() => folder.remove());
    return folder.path;
  }
}

/** Loads the tests and listens. Close it, or hold it with `await using`. */
export function startMock(options: StartOptions = {}): Promise<RunningMock> {
  return RunningMock.start(options);
}
