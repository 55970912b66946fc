import { setMaxListeners } from 'node:events';
import type { Case } from '@parsec-conformance/cases';
import type { CaseResult } from '@parsec-conformance/results';
import type { PreparedClient } from '@parsec-conformance/targets';
import { AdapterStartError } from './adapter/launch.js';
import type { AdapterInfo } from './adapter/protocol.js';
import type { UncleanSession, WorkerOptions } from './adapter-worker.js';
import { confirmHang } from './confirm-hang.js';
import { type ClientCrash, DelayedFailureFinder } from './delayed-failures.js';
import type { Judgement } from './judge/judge.js';
import { AdapterScheduler } from './scheduler.js';
import { WorkerPool } from './worker-pool.js';

export interface ColumnOptions {
  signal?: AbortSignal;
  /** Shared by the columns of one run. */
  scheduler?: AdapterScheduler;
}

export interface Column {
  greeting: AdapterInfo;
  /** In the order of the cases. */
  results: CaseResult[];
  /** Present if the client crashed after answering, or at exit. */
  crash?: ClientCrash;
}

// Its two low bytes differ, so that a swapped or truncated uid shows.
export const unprivilegedUid = 61_234;
// A client that hangs all the time would otherwise take hours to finish a column.
const maxHangs = 100;

/** @public For scripts/mutation, which imports it from the build, where knip does not look. */
export function needsAnotherUser(testCase: Case): boolean {
  return Boolean(testCase.client.unprivileged) && process.getuid?.() === 0;
}

function uidOf(testCase: Case): number | undefined {
  return needsAnotherUser(testCase) ? unprivilegedUid : undefined;
}

/** Like Promise.all, but every adapter has stopped before an error is passed on. */
async function allFinished(tasks: Promise<unknown>[]): Promise<void> {
  await Promise.allSettled(tasks);
  await Promise.all(tasks);
}

class ColumnRun {
  readonly #judgements = new Map<Case, Judgement>();
  readonly #uncleanSessions: UncleanSession[] = [];
  readonly #confirmedHangs = new Set<Case>();
  readonly #workerOptions: WorkerOptions;
  readonly #pool: WorkerPool;
  readonly #finder: DelayedFailureFinder;

  constructor(
    private readonly client: PreparedClient,
    private readonly cases: readonly Case[],
    private readonly scheduler: AdapterScheduler,
    signal: AbortSignal | undefined,
  ) {
    this.#workerOptions = {
      signal,
      onJudgement: (testCase, judgement) => this.#judgements.set(testCase, judgement),
      onUncleanSession: (session) => this.#uncleanSessions.push(session),
    };
    this.#pool = new WorkerPool(client, scheduler, this.#workerOptions, uidOf);
    this.#finder = new DelayedFailureFinder(client, scheduler, signal);
  }

  async run(): Promise<Column> {
    const stopReason = await this.#runCases().catch((error: unknown) => {
      if (!(error instanceof AdapterStartError && this.#pool.greeting)) throw error;
      return `a restart failed. ${error.message}`;
    });
    const { greeting } = this.#pool;
    if (!greeting) throw new AdapterStartError('was given no case');

    const { crash, errors } = this.#finder;
    for (const [testCase, message] of errors) this.#judgements.set(testCase, { verdict: 'error', message });
    const notRun: Judgement = { verdict: 'error', message: `Not run: ${stopReason}.` };
    for (const testCase of this.#pool.suspectedHangs) this.#judgements.delete(testCase);
    // A run that stopped while it looked for delayed failures must not look complete.
    const last = this.cases.at(-1);
    if (stopReason !== undefined && last && this.#judgements.size === this.cases.length)
      this.#judgements.delete(last);
    const results = this.cases.map((testCase) => ({
      client: this.client.id,
      case: testCase.id,
      ...(this.#judgements.get(testCase) ?? notRun),
    }));
    return { greeting, results, ...(crash && { crash }) };
  }

  /** Returns the reason, if it had to stop early. */
  async #runCases(): Promise<string | undefined> {
    for (let left = this.cases; left.length > 0; left = left.filter((one) => !this.#judgements.has(one))) {
      if (this.#confirmedHangs.size >= maxHangs) return `${maxHangs} cases had hung`;
      const stopReason = await this.#pool.run(left, maxHangs - this.#confirmedHangs.size);
      if (stopReason !== undefined) return stopReason;
      await allFinished([...this.#pool.suspectedHangs].map((testCase) => this.#confirmHang(testCase)));
    }
    await this.#findDelayedFailures();
    return undefined;
  }

  async #confirmHang(testCase: Case): Promise<void> {
    const options = { ...this.#workerOptions, uid: uidOf(testCase) };
    if (await confirmHang(this.client, testCase, this.scheduler, options)) this.#confirmedHangs.add(testCase);
    this.#pool.suspectedHangs.delete(testCase);
  }

  async #findDelayedFailures(): Promise<void> {
    const sessions = this.#uncleanSessions.map((session) => {
      const { hungIn, cases } = session;
      // A case that does not hang on a new adapter may still hang after the cases that came before it.
      const needsEarlierCases = hungIn && cases.length > 0 && !this.#confirmedHangs.has(hungIn);
      return needsEarlierCases ? { ...session, cases: [...cases, hungIn] } : session;
    });
    const withHistory = sessions.filter(({ cases, exit }) => cases.length > 0 || exit !== undefined);
    // If every adapter was killed in its first case, one still has to show that it can exit.
    const toCheck = withHistory.length > 0 ? withHistory : sessions.slice(0, 1);
    const queue = toCheck.values();
    const checkEach = async (): Promise<void> => {
      for (const session of queue) await this.#finder.check(session);
    };
    await allFinished(Array.from({ length: this.#pool.initialWorkers }, checkEach));
  }
}

/** Runs cases against one client. Throws an AdapterStartError if its adapter never greets. */
export function runColumn(
  client: PreparedClient,
  cases: readonly Case[],
  { signal, scheduler = new AdapterScheduler() }: ColumnOptions = {},
): Promise<Column> {
  if (signal) setMaxListeners(0, signal);
  return new ColumnRun(client, cases, scheduler, signal).run();
}
