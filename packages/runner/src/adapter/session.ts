import type { Socket } from 'node:net';
import { limits } from '@parsec-conformance/support';
import type { PreparedClient, RunningAdapter } from '@parsec-conformance/targets';
import { type AbnormalExit, cleanExit } from './exit-status.js';
import { claimStartedAdapter } from './head-start.js';
import { AdapterStartError, launchAdapter, type LaunchedAdapter } from './launch.js';
import { readLines } from './lines.js';
import {
  type Answer,
  answerSchema,
  type Call,
  type AdapterInfo,
  greetingSchema,
  parseLine,
} from './protocol.js';
import { Watchdog, withTimeout } from './watchdog.js';

/** How long a client may be silent after the mock's last activity. */
export const hangMs = 5000;
const greetingMs = 60_000;

/** A call that got no answer. The session is of no further use. */
export interface AdapterFailure {
  outcome: 'crashed' | 'hung' | 'broke_protocol';
  message: string;
}

export type CallOutcome = Answer | AdapterFailure;

export interface SessionOptions {
  /** The user that an adapter run by root should become. */
  uid?: number;
  signal?: AbortSignal;
}

/** One running adapter, which takes one call at a time. */
export class AdapterSession {
  /** The ids of calls that were answered more than once. */
  readonly answeredTwice = new Set<number>();
  /** Shortens the timeout of the calls that follow. */
  maxSilenceMs: number | undefined;
  /** How long the adapter took to greet. */
  startupMs = 0;
  /** The failure, if it left a call unanswered. */
  failedCall: AdapterFailure | undefined;
  /** How the process ended, if it did so by itself: "exit code 0", "signal SIGSEGV". */
  exitStatus: string | undefined;
  readonly #adapter: LaunchedAdapter;
  readonly #signal: AbortSignal | undefined;
  readonly #onAbort = (): void => this.#fail('broke_protocol', 'was interrupted');
  #channel: Socket | undefined;
  #greeting: AdapterInfo | undefined;
  #failure: AdapterFailure | undefined;
  #lastId = 0;
  #wasAskedToExit = false;
  #settle: ((callOutcome: CallOutcome) => void) | undefined;
  #onGreeting: (() => void) | undefined;
  #stopping: Promise<void> | undefined;

  private constructor(adapter: LaunchedAdapter, signal: AbortSignal | undefined) {
    this.#adapter = adapter;
    this.#signal = signal;
    signal?.addEventListener('abort', this.#onAbort);
  }

  /** Resolves once the adapter has greeted. Throws an AdapterStartError if it does not. */
  static async start(client: PreparedClient, { uid, signal }: SessionOptions = {}): Promise<AdapterSession> {
    signal?.throwIfAborted();
    const adapter = (uid === undefined && claimStartedAdapter(client)) || (await launchAdapter(client, uid));
    const session = new AdapterSession(adapter, signal);
    if (!signal?.aborted) await withTimeout(session.#listen(), greetingMs);
    session.startupMs = performance.now() - adapter.launchedAt;
    if (session.#greeting && !signal?.aborted) return session;

    const problem = session.#failure?.message ?? `did not greet within ${greetingMs / 1000} seconds`;
    await session.stop();
    signal?.throwIfAborted();
    throw new AdapterStartError(problem, session.output());
  }

  get greeting(): AdapterInfo {
    return this.#greeting as AdapterInfo;
  }

  /** The user that the adapter runs as. */
  get uid(): number {
    return this.greeting.uid ?? process.getuid?.() ?? 0;
  }

  /** Where sockets that the adapter can reach are made. */
  get socketFolder(): string {
    return this.#adapter.socketFolder;
  }

  get lastCallId(): number {
    return this.#lastId;
  }

  /** Why the session can take no more calls, once it cannot. */
  get failure(): AdapterFailure | undefined {
    return this.#failure;
  }

  get abnormalExit(): AbnormalExit | undefined {
    const [status, isEarly] = [this.exitStatus, !this.#wasAskedToExit];
    return status === undefined || (status === cleanExit && !isEarly) ? undefined : { status, isEarly };
  }

  get process(): RunningAdapter {
    return this.#adapter.process;
  }

  output(): string {
    return this.#adapter.process.output();
  }

  /** Sends a call and waits for how it ends. Rejects only when the session's signal aborts. */
  async call(call: Call, watchdog: Watchdog = new Watchdog(hangMs)): Promise<CallOutcome> {
    watchdog.shortenTo(this.maxSilenceMs ?? Infinity);
    const callOutcome = await new Promise<CallOutcome>((resolve) => {
      if (this.#failure) return resolve(this.#failure);
      this.#settle = resolve;
      this.#lastId += 1;
      this.#channel?.write(`${JSON.stringify({ id: this.#lastId, ...call })}\n`);
      // Once the channel has closed, the process's exit decides, even if it takes longer than this timeout.
      void watchdog.expired.then(() => this.#channel?.closed || this.#fail('hung', 'never returned'));
    });
    watchdog.stop();
    if (callOutcome === this.#failure) this.failedCall = this.#failure;
    this.#signal?.throwIfAborted();
    return callOutcome;
  }

  /** Closes the channel, waits for the adapter to exit, and stops it. Says whether it exited by itself, as it should. */
  async finish(): Promise<boolean> {
    this.#wasAskedToExit ||= this.#channel?.writable === true;
    this.#channel?.end();
    const ended = this.#failure ? undefined : await withTimeout(this.#adapter.process.ended, hangMs);
    await this.stop();
    return ended !== undefined;
  }

  stop(): Promise<void> {
    this.#signal?.removeEventListener('abort', this.#onAbort);
    return (this.#stopping ??= this.#adapter.stop());
  }

  /** Resolves at the greeting, or at a failure before it. */
  #listen(): Promise<void> {
    const { ended } = this.#adapter.process;
    void ended.then((how) => {
      // After a hang or a protocol error, it is the runner that ends the adapter.
      if (!this.#stopping && (this.#failure?.outcome ?? 'crashed') === 'crashed') this.exitStatus = how;
      // With a channel, its closing comes after the last line, and so decides.
      if (!this.#channel) this.#fail('crashed', `ended with ${how} before it connected`);
    });
    void this.#adapter.channel.then((channel) => {
      this.#channel = channel;
      readLines(
        channel,
        (line) => this.#receive(line),
        () => this.#fail('broke_protocol', `sent a line of more than ${limits.adapterLineBytes} bytes`),
      );
      channel.once('close', () => void this.#explainClose());
    });
    return new Promise((resolve) => (this.#onGreeting = resolve));
  }

  async #explainClose(): Promise<void> {
    if (this.#failure || this.#stopping) return;
    const how = await withTimeout(this.#adapter.process.ended, hangMs);
    if (how === undefined) this.#fail('broke_protocol', 'closed its channel and kept running');
    else this.#fail('crashed', `ended with ${how}`);
  }

  #receive(line: string): void {
    if (this.#failure) return;
    if (!this.#greeting) {
      const greeting = parseLine(line, greetingSchema);
      if ('problem' in greeting)
        return this.#fail('broke_protocol', `sent a bad greeting: ${greeting.problem}`);
      this.#greeting = greeting.value;
      return this.#onGreeting?.();
    }
    const answer = parseLine(line, answerSchema);
    if ('problem' in answer) return this.#fail('broke_protocol', `sent a bad answer: ${answer.problem}`);
    const { id } = answer.value;
    if (id < 1 || id > this.#lastId)
      return this.#fail('broke_protocol', `answered call ${id}, which was never made`);
    if (id < this.#lastId || !this.#settle) return void this.answeredTwice.add(id);
    this.#settle(answer.value);
    this.#settle = undefined;
  }

  #fail(outcome: AdapterFailure['outcome'], message: string): void {
    this.#failure ??= { outcome, message };
    this.#onGreeting?.();
    this.#settle?.(this.#failure);
    this.#settle = undefined;
    this.#channel?.destroy();
  }
}
