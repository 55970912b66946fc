import { join } from 'node:path';
import { limits, makeScratchFolder, UserError } from '@parsec-conformance/support';
import { parseControlAddress } from './control/address.js';
import { Mock, type MockOptions } from './mock.js';
import { type MockListeners, openListeners } from './socket/mock-listeners.js';
import { answerFrames } from './socket/serve.js';

export interface StartMockOptions extends MockOptions {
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

const maxTimerMs = 2 ** 31 - 1;

/** A mock that is listening. */
export class RunningMock extends Mock implements AsyncDisposable {
  #socketPath = '';
  #controlAddress: string | undefined;
  readonly #closers: (() => void | Promise<void>)[] = [];

  /** `listeners` are sockets that were opened for these options beforehand. */
  static async start(options: StartMockOptions, listeners?: MockListeners): Promise<RunningMock> {
    const mock = new RunningMock(options);
    try {
      await mock.#listen(options, listeners);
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

  async #listen(options: StartMockOptions, opened: MockListeners | undefined): Promise<void> {
    const { socketPath, control, needsControl, maxFrameBytes, stallMs = limits.mockStallMs } = options;
    const address = control === undefined ? this.suiteControl : parseControlAddress(control, '.');
    if (needsControl && !address && this.settings.mode === 'remote_control') {
      throw new UserError('In remote_control mode nothing is active until the control API selects it.', {
        remedy: 'Add control_socket to the suite, or give --control.',
      });
    }
    const listeners =
      opened ?? (await openListeners(socketPath ?? join(this.#scratchFolder(), 'parsec.sock'), address));
    this.#closers.push(() => listeners.close());
    this.#socketPath = listeners.parsec.address;
    this.#controlAddress = listeners.control?.address;
    if (address && listeners.control)
      (await import('./control/server.js')).serveControl(this, address, listeners.control);
    // A timer that is set for longer fires at once.
    answerFrames(listeners.parsec, this.responder, {
      maxFrameBytes,
      stallMs: Math.min(stallMs, maxTimerMs),
      closing: 'full',
    });
  }

  #scratchFolder(): string {
    const folder = makeScratchFolder();
    this.#closers.push(() => folder.remove());
    return folder.path;
  }
}

/** Loads the tests and listens. Close it, or hold it with `await using`. */
export function startMock(options: StartMockOptions = {}): Promise<RunningMock> {
  return RunningMock.start(options);
}
