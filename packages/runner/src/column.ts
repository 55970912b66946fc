import { setMaxListeners } from 'node:events';
import type { Case } from 'parsec-conformance/cases';
import type { CaseResult } from 'parsec-conformance/results';
import type { PreparedClient } from 'parsec-conformance/targets';
import { AdapterStartError } from './adapter/launch.js';
import type { AdapterInfo } from './adapter/protocol.js';
import type { AdapterFailure } from './adapter/session.js';
import type { Judgement } from './judge/judge.js';
import { AdapterWorker } from './adapter-worker.js';
import { deliberateWaitMs } from './run-case.js';

export interface ColumnOptions {
  signal?: AbortSignal;
}

export interface Column {
  greeting: AdapterInfo;
  /** In the order of the cases. */
  results: CaseResult[];
}

// Its two low bytes differ, so that a swapped or truncated uid shows.
export const unprivilegedUid = 61_234;
const mostLanes = 16;
/** Waits that add up to about this much share a lane. */
const waitPerLaneMs = 1500;
/** A case that overruns by this much is probably hanging, and the rest should not queue behind it. */
const overrunMs = 1000;
// An adapter that never answers, or hangs all the time, would otherwise take hours to finish a column.
const mostBreakdownsWithoutAnswer = 16;
const mostHangs = 100;

/** @public For scripts/mutation, which imports it from the build, where knip does not look. */
export function needsAnotherUser(testCase: Case): boolean {
  return Boolean(testCase.client.unprivileged) && process.getuid?.() === 0;
}

class ColumnRun {
  readonly #client: PreparedClient;
  readonly #options: ColumnOptions;
  readonly #judgements = new Map<Case, Judgement>();
  readonly #lanes: Promise<void>[] = [];
  readonly #breakdowns: AdapterFailure[] = [];
  #greeting: AdapterInfo | undefined;
  #hasAnswered = false;
  #givenUp: string | undefined;
  #failure: { error: unknown } | undefined;

  constructor(client: PreparedClient, options: ColumnOptions) {
    this.#client = client;
    this.#options = options;
  }

  get #stopped(): boolean {
    return this.#givenUp !== undefined || this.#failure !== undefined;
  }

  async run(cases: readonly Case[]): Promise<Column> {
    const queue = cases.filter((one) => !needsAnotherUser(one));
    const unprivileged = cases.filter(needsAnotherUser);
    // Longest waits first, side by side, while one more lane gets on with the rest.
    queue.sort((a, b) => deliberateWaitMs(b) - deliberateWaitMs(a));
    const waitMs = queue.reduce((sum, one) => sum + deliberateWaitMs(one), 0);
    const laneCount = Math.min(queue.length, 1 + Math.ceil(waitMs / waitPerLaneMs));
    for (let lane = 0; lane < laneCount; lane += 1) this.#addLane(queue);
    this.#addLane(unprivileged, unprivilegedUid);
    // Lanes may be added while this waits, and the iterator sees them.
    for (const lane of this.#lanes) await lane;

    if (this.#failure) throw this.#failure.error;
    if (!this.#greeting) throw new AdapterStartError('was given no case');
    const notRun: Judgement = { verdict: 'error', message: this.#givenUp };
    const results = cases.map((testCase) => ({
      client: this.#client.id,
      case: testCase.id,
      ...(this.#judgements.get(testCase) ?? notRun),
    }));
    return { greeting: this.#greeting, results };
  }

  #addLane(queue: Case[], uid?: number): void {
    if (queue.length === 0 || this.#stopped || (uid === undefined && this.#lanes.length >= mostLanes)) return;
    const lane = new AdapterWorker(this.#client, { uid, signal: this.#options.signal }, (testCase, judgement) => {
      this.#judgements.set(testCase, judgement);
    });
    const work = this.#drain(lane, queue, uid).finally(() => lane.close());
    this.#lanes.push(work.catch((error: unknown) => this.#fail(error)));
  }

  async #drain(lane: AdapterWorker, queue: Case[], uid: number | undefined): Promise<void> {
    while (queue.length > 0 && !this.#stopped) {
      const session = await lane.session();
      this.#greeting ??= session.greeting;
      const testCase = queue.shift();
      if (!testCase) return;
      const relief = setTimeout(() => this.#addLane(queue, uid), deliberateWaitMs(testCase) + overrunMs);
      const callsBefore = session.lastCallId;
      const failure = await lane.run(testCase).finally(() => clearTimeout(relief));
      if (failure) this.#noteBreakdown(failure);
      else if (session.lastCallId > callsBefore) this.#hasAnswered = true;
    }
  }

  #noteBreakdown(failure: AdapterFailure): void {
    const count = this.#breakdowns.push(failure);
    if (!this.#hasAnswered && count >= mostBreakdownsWithoutAnswer) {
      this.#giveUp(`the adapter got through none of its first ${mostBreakdownsWithoutAnswer} cases`);
    } else if (this.#breakdowns.filter(({ outcome }) => outcome === 'hung').length >= mostHangs) {
      this.#giveUp(`${mostHangs} cases had hung`);
    }
  }

  #giveUp(reason: string): void {
    this.#givenUp ??= `Not run: ${reason}.`;
  }

  #fail(error: unknown): void {
    if (error instanceof AdapterStartError && this.#greeting)
      return this.#giveUp(`a restart failed. ${error.message}`);
    this.#failure ??= { error };
  }
}

/** Runs cases against one client. Throws an AdapterStartError if its adapter never greets. */
export function runColumn(
  client: PreparedClient,
  cases: readonly Case[],
  options: ColumnOptions = {},
): Promise<Column> {
  if (options.signal) setMaxListeners(0, options.signal);
  return new ColumnRun(client, options).run(cases);
}
