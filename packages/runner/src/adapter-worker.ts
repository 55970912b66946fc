import type { Case } from 'parsec-conformance/cases';
import type { PreparedClient } from 'parsec-conformance/targets';
import { AdapterSession, type SessionOptions } from './adapter/session.js';
import type { Judgement } from './judge/judge.js';
import { runCase } from './run-case.js';

/** Runs cases one after another on one adapter, and replaces the adapter when it breaks down. */
export class AdapterWorker {
  readonly #client: PreparedClient;
  readonly #options: SessionOptions;
  readonly #record: (testCase: Case, judgement: Judgement) => void;
  #session: AdapterSession | undefined;
  /** The case of each call made to the present adapter, by call id less one. */
  #callers: Case[] = [];

  /** `record` may be called again for a case, to take its verdict back. */
  constructor(
    client: PreparedClient,
    options: SessionOptions,
    record: (testCase: Case, judgement: Judgement) => void,
  ) {
    this.#client = client;
    this.#options = options;
    this.#record = record;
  }

  async session(): Promise<AdapterSession> {
    if (this.#session?.failure) await this.close();
    return (this.#session ??= await AdapterSession.start(this.#client, this.#options));
  }

  /** Says how the adapter broke down in this case, if it did. */
  async run(testCase: Case): Promise<AdapterSession['failure']> {
    const session = await this.session();
    const wasFresh = session.lastCallId === 0;
    let judgement = await this.#runOn(session, testCase);
    const { failure } = session;
    if (breakdown?.outcome === 'crashed' && !wasFresh && judgement.verdict === 'fail') {
      // The crash may be the late effect of an earlier case. Only a crash that comes again belongs to this one.
      const fresh = await this.session();
      judgement = await this.#runOn(fresh, testCase);
      if (!fresh.failure) {
        const message = `The adapter ${failure.message}, but not when this case ran alone: an earlier case or chance is the cause.`;
        judgement = { verdict: 'error', message };
      }
    }
    this.#record(testCase, judgement);
    return failure;
  }

  async close(): Promise<void> {
    const [session, callers] = [this.#session, this.#callers];
    [this.#session, this.#callers] = [undefined, []];
    await session?.finish();
    for (const id of session?.answeredTwice ?? []) {
      const testCase = callers[id - 1];
      if (testCase)
        this.#record(testCase, { verdict: 'error', message: 'The adapter answered a call twice.' });
    }
  }

  async #runOn(session: AdapterSession, testCase: Case): Promise<Judgement> {
    const judgement = await runCase(session, testCase);
    while (this.#callers.length < session.lastCallId) this.#callers.push(testCase);
    return judgement;
  }
}
