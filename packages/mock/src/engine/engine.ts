import { deliveredBytes, type MockTest } from 'parsec-conformance/cases';
import { CodecError, type Message } from 'parsec-conformance/codec';
import type { Reply, Responder } from '../socket/responder.js';
import { Catalogue, UnknownNameError } from './catalogue.js';
import { answerDiscovery } from './discovery.js';
import { type Arrival, describeArrival, History, type ReceivedRequest } from './history.js';
import { readRequest, withSessionOf } from './meaning.js';
import { findNearest, type Nearest } from './nearest.js';
import { type Plan, Run } from './run.js';
import { type Settings, startingSets } from './settings.js';
import type { Candidate } from './stage.js';
import { type MockResult, Tally } from './tally.js';

/** What to make active: a test, several tests, or a group of the suite. */
export type Selection = ({ test: string } | { tests: readonly string[] } | { group: string }) & {
  /** Each test comes once, in the order given. Otherwise they come in any order, any number of times. */
  ordered?: boolean;
};

export interface EngineEvents {
  /** Told of every request, before it is answered. */
  onRequest?: (arrival: Arrival) => void;
  onWarning?: (warning: string) => void;
}

const mostClashesShown = 20;

/** Matches requests to tests and keeps count. It does no I/O. */
export class MockEngine {
  readonly settings: Settings;
  /** The engine as `serveFrames` drives it. */
  readonly responder: Responder = {
    respond: (frame) => this.#answer(frame),
    recognise: (bytes) => this.#run.stage.recognise(bytes),
    onStrayBytes: (bytes, problem) => this.#record({ outcome: 'unmatched', bytes, problem }),
  };

  readonly #events: EngineEvents;
  readonly #startingCatalogue: Catalogue;
  readonly #waiters = new Set<() => void>();
  #catalogue: Catalogue;
  #added = new Set<string>();
  #hasSelection = false;
  #run: Run;
  #tally = new Tally();
  #history = new History();
  #arrivals = 0;

  constructor(catalogue: Catalogue, settings: Settings, events: EngineEvents = {}) {
    this.settings = settings;
    this.#events = events;
    this.#startingCatalogue = this.#catalogue = catalogue;
    this.#run = new Run(this.#startingPlan(), settings.match);
    this.#warnOfClashes();
  }

  /** Every test that is loaded, active or not. */
  get tests(): MockTest[] {
    return this.#catalogue.tests;
  }

  /** The tests that can answer now. */
  get activeTests(): readonly MockTest[] {
    return this.#run.stage.isUsedUp ? [] : this.#run.stage.tests;
  }

  /** Bytes in, bytes out: what a client that sent `request` would read, or nothing if it would be cut off. */
  handle(request: Uint8Array): Buffer | undefined {
    const reply = this.#answer(Buffer.from(request));
    return reply && Buffer.from(deliveredBytes(reply.bytes, reply.delivery ?? {}));
  }

  /** Makes these tests the active ones, and starts a new result. */
  select(selection: Selection | string): void {
    const chosen = typeof selection === 'string' ? { test: selection } : selection;
    const tests = this.#namesIn(chosen).map((name) => this.#catalogue.find(name));
    const ordered = 'ordered' in chosen && chosen.ordered === true;
    this.#hasSelection = true;
    this.#start({ sets: ordered ? tests.map((test) => [test]) : [[...new Set(tests)]], ordered });
    this.#warnOfClashes();
  }

  /** Adds tests, in place of any with the same names. A hashbag serves them at once, and starts a new result. */
  add(tests: readonly MockTest[]): void {
    this.#catalogue = this.#catalogue.with(tests);
    for (const { name } of tests) this.#added.add(name);
    if (this.settings.mode !== 'hashbag' || this.#hasSelection) return;
    this.#start(this.#startingPlan());
    this.#warnOfClashes(new Set(tests));
  }

  /** Goes back to how it started: no selection, no added test, no history. */
  reset(): void {
    this.#catalogue = this.#startingCatalogue;
    this.#added = new Set();
    this.#hasSelection = false;
    this.#history = new History();
    this.#start(this.#startingPlan());
  }

  /** The latest requests, oldest first, and how many earlier ones are forgotten. */
  received(options: { after?: number; limit?: number } = {}): {
    requests: ReceivedRequest[];
    dropped: number;
  } {
    const later = this.#history.list().filter(({ number }) => number > (options.after ?? 0));
    return { requests: later.slice(0, options.limit).map(describeArrival), dropped: this.#history.dropped };
  }

  result(): MockResult {
    return this.#tally.result(this.#run);
  }

  /** The result as soon as it is `passed` or `failed`, or as it stands when the time is up or `signal` aborts. */
  async waitForResult(timeoutMs: number = 5000, signal?: AbortSignal): Promise<MockResult> {
    if (this.#tally.state(this.#run) !== 'pending' || signal?.aborted) return this.result();
    return new Promise((resolve) => {
      const finish = (): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', finish);
        this.#waiters.delete(finish);
        resolve(this.result());
      };
      const timer = setTimeout(finish, timeoutMs);
      signal?.addEventListener('abort', finish);
      this.#waiters.add(finish);
    });
  }

  protected releaseWaiters(): void {
    for (const finish of this.#waiters) finish();
  }

  #namesIn(selection: Selection): readonly string[] {
    if ('test' in selection) return [selection.test];
    if ('tests' in selection) return selection.tests;
    const names = this.settings.groups.get(selection.group.normalize());
    if (!names) throw new UnknownNameError('group', selection.group, this.settings.groups.keys());
    return names;
  }

  #startingPlan(): Plan {
    const all = this.tests.map(({ name }) => name);
    const sets = startingSets(this.settings, all);
    const find = (name: string): MockTest => this.#catalogue.find(name);
    if (this.settings.mode !== 'hashbag')
      return { sets: sets.map((names) => names.map(find)), ordered: true };
    // Whatever order a suite lists them in, the last test in name order wins.
    const active = new Set([...sets.flat(), ...this.#added]);
    return { sets: [all.filter((name) => active.has(name)).map(find)], ordered: false };
  }

  #start(plan: Plan): void {
    this.#run = new Run(plan, this.settings.match);
    this.#tally = new Tally();
    this.#wakeIfSettled();
  }

  #wakeIfSettled(): void {
    if (this.#waiters.size > 0 && this.#tally.state(this.#run) !== 'pending') this.releaseWaiters();
  }

  #warnOfClashes(among?: ReadonlySet<MockTest>): void {
    const { onWarning } = this.#events;
    if (!onWarning) return;
    const clashes = this.#run.stage.clashes.filter(({ winner }) => !among || among.has(winner));
    for (const { hidden, winner } of clashes.slice(0, mostClashesShown)) {
      onWarning(
        `${hidden.name} (${hidden.origin}) and ${winner.name} (${winner.origin}) have the same request; ` +
          `${winner.name} comes last, and answers it.`,
      );
    }
    if (clashes.length <= mostClashesShown) return;
    onWarning(
      `Later tests hide ${clashes.length - mostClashesShown} more in the same way. ` +
        'The sequential and remote_control modes can serve them all.',
    );
  }

  #record(fields: Omit<Arrival, 'number'>): void {
    this.#arrivals += 1;
    const arrival = { number: this.#arrivals, ...fields };
    this.#history.add(arrival);
    this.#tally.count(arrival);
    this.#events.onRequest?.(arrival);
    this.#wakeIfSettled();
  }

  #matched(bytes: Buffer, { progress }: Candidate, response: Buffer): Reply {
    this.#record({ outcome: 'matched', bytes, test: progress.test.name });
    return { bytes: response, delivery: progress.exchange.delivery };
  }

  #answer(bytes: Buffer): Reply | undefined {
    const same = this.#run.take((stage) => stage.findByBytes(bytes));
    if (same) return this.#matched(bytes, same, same.response);

    const request = readRequest(bytes);
    if (request instanceof CodecError) return this.#unmatched(bytes, request);
    const alike = this.#run.take((stage) => stage.findByMeaning(request));
    if (alike) return this.#matched(bytes, alike, withSessionOf(bytes, alike.response));
    const discovered = answerDiscovery(this.#run.stage.tests, request);
    if (!discovered) return this.#unmatched(bytes, request);
    this.#record({ outcome: 'discovery', bytes });
    return { bytes: discovered };
  }

  /** What is wrong with the moment at which a request came, if anything. */
  #untimely(bytes: Buffer, nearest: Nearest | undefined): string | undefined {
    if (!nearest)
      return this.#run.isComplete ? 'every expected request has already come' : 'no test is active';
    const owner = this.#catalogue.findByRequest(bytes);
    return owner && `this is the request of ${owner.name}, which is not expected now`;
  }

  #unmatched(bytes: Buffer, request: Message | CodecError): Reply | undefined {
    const nearest = findNearest(this.#run.stage, bytes, request);
    const problem = request instanceof CodecError ? request.message : this.#untimely(bytes, nearest);
    const test = this.settings.defaultResponse;
    this.#record({ outcome: 'unmatched', bytes, test, nearest, problem });
    const exchange = test === undefined ? undefined : this.#catalogue.find(test).exchanges[0];
    return exchange && { bytes: exchange.choices[0].response, delivery: exchange.delivery };
  }
}
