import { setTimeout as sleep } from 'node:timers/promises';
import type { Case } from '@parsec-conformance/cases';
import type { PreparedClient } from '@parsec-conformance/targets';
import type { AbnormalExit } from './adapter/exit-status.js';
import { type AdapterFailure, AdapterSession, type SessionOptions } from './adapter/session.js';
import type { Judgement } from './judge/judge.js';
import { runCase } from './run-case.js';

/** How long an adapter is kept after its last answer, so that a crash that follows the answer shows. */
export const delayedCrashMs = 100;

/** An adapter process that did not get to exit cleanly. */
export interface UncleanSession {
  uid: number | undefined;
  /** The cases that it ran, in order, without one that crashed or hung by itself. */
  cases: Case[];
  /** How it ended, if it ended by itself and no case accounts for that. */
  exit?: AbnormalExit;
  output: string;
  /** The case in which it was stopped for not answering. */
  hungIn?: Case;
}

export interface WorkerOptions extends SessionOptions {
  /** May be called again for a case, to replace its verdict. */
  onJudgement: (testCase: Case, judgement: Judgement) => void;
  onUncleanSession?: (session: UncleanSession) => void;
}

/** Runs cases one after another on one adapter, and restarts the adapter when it fails. */
export class AdapterWorker {
  readonly #client: PreparedClient;
  readonly #options: WorkerOptions;
  #session: AdapterSession | undefined;
  /** The case of each call made to the current adapter, by call id less one. */
  #callers: Case[] = [];

  constructor(client: PreparedClient, options: WorkerOptions) {
    this.#client = client;
    this.#options = options;
  }

  async session(): Promise<AdapterSession> {
    if (this.#session?.failure) await this.close();
    return (this.#session ??= await AdapterSession.start(this.#client, this.#options));
  }

  /** Says how the adapter failed in this case, if it did. `maxSilenceMs` shortens the timeout of its calls. */
  async run(testCase: Case, maxSilenceMs?: number): Promise<AdapterFailure | undefined> {
    const session = await this.session();
    const wasFresh = session.lastCallId === 0;
    session.maxSilenceMs = maxSilenceMs;
    const judgement = await runCase(session, testCase);
    while (this.#callers.length < session.lastCallId) this.#callers.push(testCase);
    this.#options.onJudgement(testCase, judgement);

    const failure = session.failedCall;
    if (!failure) return undefined;
    const { cases, ...rest } = await this.#finish(session);
    const earlier = cases.filter((one) => one !== testCase);
    if (failure.outcome === 'crashed' && !wasFresh) {
      // The crash may be the late effect of an earlier case. Only one that repeats belongs to this case.
      const repeated = await this.run(testCase, maxSilenceMs);
      if (repeated?.outcome === 'crashed') this.#report({ ...rest, cases: earlier, exit: undefined });
      else this.#report({ ...rest, cases: repeated ? earlier : [...earlier, testCase] });
      return repeated;
    }
    const hungIn = failure.outcome === 'hung' ? testCase : undefined;
    this.#report({ ...rest, cases: earlier, exit: undefined, hungIn });
    return failure;
  }

  async close(): Promise<void> {
    const session = this.#session;
    if (!session) return;
    if (session.lastCallId > 0 && !session.failure) await sleep(delayedCrashMs);
    const finished = await this.#finish(session);
    // An adapter that has to be killed after its channel closes is not the client's bug.
    if (finished.exit) this.#report(finished);
  }

  #report(session: UncleanSession): void {
    this.#options.onUncleanSession?.(session);
  }

  async #finish(session: AdapterSession): Promise<UncleanSession> {
    const callers = this.#callers;
    [this.#session, this.#callers] = [undefined, []];
    await session.finish();
    for (const id of session.answeredTwice) {
      const testCase = callers[id - 1];
      const message = 'The adapter answered a call twice.';
      if (testCase) this.#options.onJudgement(testCase, { verdict: 'error', message });
    }
    const exit = session.abnormalExit;
    return { uid: this.#options.uid, cases: [...new Set(callers)], exit, output: session.output() };
  }
}
