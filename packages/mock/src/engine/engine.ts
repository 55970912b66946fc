import { deliveredBytes, type MockTest } from '@parsec-conformance/cases';
import { CodecError, type Message } from '@parsec-conformance/codec';
import type { Reply, Responder } from '../socket/responder.js';
import { TestRegistry, UnknownNameError } from './test-registry.js';
import { answerDiscovery } from './discovery.js';
import { type Arrival, describeArrival, RequestHistory, type ReceivedRequest } from './history.js';
import { tryDecodeRequest, echoSession } from './match-keys.js';
import { findNearest, type Nearest } from './nearest-test.js';
import { type SequenceOptions, TestSequence } from './test-sequence.js';
import { type Settings, initialSets } from './settings.js';
import type { ExpectedRequest } from './test-set.js';
import { type MockResult, ResultTracker } from './result.js';

/** What to make active: a test, several tests, or a group of the suite. */
export type Selection = ({ test: string } | { tests: readonly string[] } | { group: string }) & {
  /** Each test comes once, in the order given. Otherwise they come in any order, any number of times. */
  ordered?: boolean;
};

export interface EngineEvents {
  /** Called for every request, before it is answered. */
  onRequest?: (arrival: Arrival) => void;
  onWarning?: (warning: string) => void;
}

const maxDuplicatesShown = 20;

/** Matches requests to tests and keeps count. It does no I/O. */
export class MockEngine {
  readonly settings: Settings;
  /** The engine as `serveFrames` drives it. */
  readonly responder: Responder = {
    respond: (frame) => this.#answer(frame),
    recognise: (bytes) => this.#sequence.activeSet.recognise(bytes),
    onStrayBytes: (bytes, problem) => this.#record({ outcome: 'unmatched', bytes, problem }),
  };

  readonly #events: EngineEvents;
  readonly #initialRegistry: TestRegistry;
  readonly #waiters = new Set<() => void>();
  #registry: TestRegistry;
  #added = new Set<string>();
  #hasSelection = false;
  #sequence: TestSequence;
  #resultTracker = new ResultTracker();
  #history = new RequestHistory();
  #arrivals = 0;

  constructor(registry: TestRegistry, settings: Settings, events: EngineEvents = {}) {
    this.settings = settings;
    this.#events = events;
    this.#initialRegistry = this.#registry = registry;
    this.#sequence = new TestSequence(this.#initialSequence(), settings.match);
    this.#warnOfDuplicates();
  }

  /** Every test that is loaded, active or not. */
  get tests(): MockTest[] {
    return this.#registry.tests;
  }

  /** The tests that can answer now. */
  get activeTests(): readonly MockTest[] {
    return this.#sequence.activeSet.isExhausted ? [] : this.#sequence.activeSet.tests;
  }

  /** Bytes in, bytes out: what a client that sent `request` would read, or nothing if it would be cut off. */
  handle(request: Uint8Array): Buffer | undefined {
    const reply = this.#answer(Buffer.from(request));
    return reply && Buffer.from(deliveredBytes(reply.bytes, reply.delivery ?? {}));
  }

  /** Makes these tests the active ones, and starts a new result. */
  select(selection: Selection | string): void {
    const chosen = typeof selection === 'string' ? { test: selection } : selection;
    const tests = this.#namesIn(chosen).map((name) => this.#registry.find(name));
    const ordered = 'ordered' in chosen && chosen.ordered === true;
    this.#hasSelection = true;
    this.#start({ sets: ordered ? tests.map((test) => [test]) : [[...new Set(tests)]], ordered });
    this.#warnOfDuplicates();
  }

  /** Adds tests, in place of any with the same names. A hashbag serves them at once, and starts a new result. */
  add(tests: readonly MockTest[]): void {
    this.#registry = this.#registry.with(tests);
    for (const { name } of tests) this.#added.add(name);
    if (this.settings.mode !== 'hashbag' || this.#hasSelection) return;
    this.#start(this.#initialSequence());
    this.#warnOfDuplicates(new Set(tests));
  }

  /** Goes back to how it started: no selection, no added test, no history. */
  reset(): void {
    this.#registry = this.#initialRegistry;
    this.#added = new Set();
    this.#hasSelection = false;
    this.#history = new RequestHistory();
    this.#start(this.#initialSequence());
  }

  /** The latest requests, oldest first, and how many earlier ones were dropped. */
  received(options: { after?: number; limit?: number } = {}): {
    requests: ReceivedRequest[];
    dropped: number;
  } {
    const later = this.#history.list().filter(({ number }) => number > (options.after ?? 0));
    return { requests: later.slice(0, options.limit).map(describeArrival), dropped: this.#history.dropped };
  }

  result(): MockResult {
    return this.#resultTracker.result(this.#sequence);
  }

  /** The result as soon as it is `passed` or `failed`, or the current one on timeout or when `signal` aborts. */
  async waitForResult(timeoutMs: number = 5000, signal?: AbortSignal): Promise<MockResult> {
    if (this.#resultTracker.state(this.#sequence) !== 'pending' || signal?.aborted) return this.result();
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

  #initialSequence(): SequenceOptions {
    const all = this.tests.map(({ name }) => name);
    const sets = initialSets(this.settings, all);
    const find = (name: string): MockTest => this.#registry.find(name);
    if (this.settings.mode !== 'hashbag')
      return { sets: sets.map((names) => names.map(find)), ordered: true };
    // Whatever order a suite lists them in, the last test in name order wins.
    const active = new Set([...sets.flat(), ...this.#added]);
    return { sets: [all.filter((name) => active.has(name)).map(find)], ordered: false };
  }

  #start(options: SequenceOptions): void {
    this.#sequence = new TestSequence(options, this.settings.match);
    this.#resultTracker = new ResultTracker();
    this.#notifyIfSettled();
  }

  #notifyIfSettled(): void {
    if (this.#waiters.size > 0 && this.#resultTracker.state(this.#sequence) !== 'pending')
      this.releaseWaiters();
  }

  #warnOfDuplicates(among?: ReadonlySet<MockTest>): void {
    const { onWarning } = this.#events;
    if (!onWarning) return;
    const duplicates = this.#sequence.activeSet.duplicates.filter(
      ({ winner }) => !among || among.has(winner),
    );
    for (const { shadowed, winner } of duplicates.slice(0, maxDuplicatesShown)) {
      onWarning(
        `${shadowed.name} (${shadowed.origin}) and ${winner.name} (${winner.origin}) have the same request; ` +
          `${winner.name} comes last, and answers it.`,
      );
    }
    if (duplicates.length <= maxDuplicatesShown) return;
    onWarning(
      `Later tests shadow ${duplicates.length - maxDuplicatesShown} more in the same way. ` +
        'The sequential and remote_control modes can serve them all.',
    );
  }

  #record(fields: Omit<Arrival, 'number'>): void {
    this.#arrivals += 1;
    const arrival = { number: this.#arrivals, ...fields };
    this.#history.add(arrival);
    this.#resultTracker.count(arrival);
    this.#events.onRequest?.(arrival);
    this.#notifyIfSettled();
  }

  #matched(bytes: Buffer, { progress }: ExpectedRequest, response: Buffer): Reply {
    this.#record({ outcome: 'matched', bytes, test: progress.test.name });
    return { bytes: response, delivery: progress.exchange.delivery };
  }

  #answer(bytes: Buffer): Reply | undefined {
    const byBytes = this.#sequence.take((testSet) => testSet.findByBytes(bytes));
    if (byBytes) return this.#matched(bytes, byBytes, byBytes.response);

    const request = tryDecodeRequest(bytes);
    if (request instanceof CodecError) return this.#unmatched(bytes, request);
    const byMeaning = this.#sequence.take((testSet) => testSet.findByMeaning(request));
    if (byMeaning) return this.#matched(bytes, byMeaning, echoSession(bytes, byMeaning.response));
    const discovered = answerDiscovery(this.#sequence.activeSet.tests, request);
    if (!discovered) return this.#unmatched(bytes, request);
    this.#record({ outcome: 'discovery', bytes });
    return { bytes: discovered };
  }

  /** Says so if a request came out of order. */
  #orderProblem(bytes: Buffer, nearest: Nearest | undefined): string | undefined {
    if (!nearest)
      return this.#sequence.isComplete
        ? 'every expected request has already been received'
        : 'no test is active';
    const owner = this.#registry.findByRequest(bytes);
    return owner && `this is the request of ${owner.name}, which is not expected now`;
  }

  #unmatched(bytes: Buffer, request: Message | CodecError): Reply | undefined {
    const nearest = findNearest(this.#sequence.activeSet, bytes, request);
    const problem = request instanceof CodecError ? request.message : this.#orderProblem(bytes, nearest);
    const test = this.settings.defaultResponse;
    this.#record({ outcome: 'unmatched', bytes, test, nearest, problem });
    const exchange = test === undefined ? undefined : this.#registry.find(test).exchanges[0];
    return exchange && { bytes: exchange.choices[0].response, delivery: exchange.delivery };
  }
}
