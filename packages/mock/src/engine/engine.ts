import { deliveredBytes, type MockTest } from '@parsec-conformance/cases';
import type { Simulator } from '@parsec-conformance/simulator';
import { UserError } from '@parsec-conformance/support';
import { clearRealTimeout, setRealTimeout } from '../real-timers.js';
import type { ResponderResult, Responder } from '../socket/responder.js';
import { answerRequest } from './answer-request.js';
import { duplicateWarnings } from './duplicate-warnings.js';
import type { RequestHandler } from './handler.js';
import { type RawRequest, describeArrival, type ReceivedRequest, RequestHistory } from './history.js';
import { operationNameOf } from './match-keys.js';
import { type MockResult, ResultTracker } from './result.js';
import { initialSets, type MockSettings } from './settings.js';
import { type TestRegistry, UnknownNameError } from './test-registry.js';
import { type SequenceOptions, TestSequence } from './test-sequence.js';

/** What to make active: a test, several tests, or a group of the suite. */
export type TestSelection = ({ test: string } | { tests: readonly string[] } | { group: string }) & {
  /** Each test comes once, in the order given. Otherwise they come in any order, any number of times. */
  ordered?: boolean;
};

export interface EngineEvents {
  /** Called for every request, before it is answered. */
  onRequest?: (arrival: RawRequest) => void;
  onWarning?: (warning: string) => void;
}

/** What answers the requests that no test matches, in this order. */
interface Fallbacks {
  handler?: RequestHandler;
  simulator?: Simulator;
}

/** Matches requests to tests and keeps count. It does no I/O. */
export class MockEngine {
  readonly settings: MockSettings;
  /** Present if the mock was started with `simulate`. */
  readonly simulator: Simulator | undefined;
  /** The engine as `serveFrames` drives it. */
  readonly responder: Responder = {
    respond: (frame) => this.#answer(frame),
    recognise: (bytes) => this.#sequence.activeSet.recognise(bytes),
    refusesEarly: (start) => this.#refusesEarly(start),
    onStrayBytes: (bytes, problem) => this.#record({ outcome: 'unmatched', bytes, problem }),
  };

  readonly #events: EngineEvents;
  readonly #initialRegistry: TestRegistry;
  readonly #initialHandler: RequestHandler | undefined;
  #handler: RequestHandler | undefined;
  readonly #waiters = new Set<() => void>();
  #registry: TestRegistry;
  #added = new Set<string>();
  #hasSelection = false;
  #sequence: TestSequence;
  #resultTracker = new ResultTracker();
  #history = new RequestHistory();
  #arrivals = 0;

  constructor(registry: TestRegistry, settings: MockSettings, events: EngineEvents, fallbacks: Fallbacks) {
    this.simulator = fallbacks.simulator;
    this.#initialHandler = this.#handler = fallbacks.handler;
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
    if (reply && 'then' in reply) {
      throw new UserError('handle() cannot wait for an async handler.', {
        remedy: 'Send the request to the socket of startMock.',
      });
    }
    return reply && Buffer.from(deliveredBytes(reply.bytes, reply.delivery ?? {}));
  }

  /** Makes these tests the active ones, and starts a new result. */
  select(selection: TestSelection | string): void {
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

  /** Replaces the function that answers what no test matches, until the next reset. */
  setHandler(handler: RequestHandler | undefined): void {
    if (handler !== undefined && typeof handler !== 'function')
      throw new UserError('A handler is a function.');
    this.#handler = handler;
  }

  /** Goes back to how it started: no selection, no history, and no test, handler or key that was added since. */
  reset(): void {
    this.#handler = this.#initialHandler;
    this.simulator?.reset();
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
        clearRealTimeout(timer);
        signal?.removeEventListener('abort', finish);
        this.#waiters.delete(finish);
        resolve(this.result());
      };
      const timer = setRealTimeout(finish, timeoutMs);
      signal?.addEventListener('abort', finish);
      this.#waiters.add(finish);
    });
  }

  protected releaseWaiters(): void {
    for (const finish of this.#waiters) finish();
  }

  #namesIn(selection: TestSelection): readonly string[] {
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
    for (const warning of duplicateWarnings(this.#sequence.activeSet, among))
      this.#events.onWarning?.(warning);
  }

  #record(fields: Omit<RawRequest, 'number'>, resultTracker: ResultTracker = this.#resultTracker): void {
    this.#arrivals += 1;
    const arrival = { number: this.#arrivals, ...fields };
    this.#history.add(arrival);
    resultTracker.count(arrival);
    this.#events.onRequest?.(arrival);
    this.#notifyIfSettled();
  }

  #answer(bytes: Buffer): ResponderResult {
    const resultTracker = this.#resultTracker;
    return answerRequest(bytes, {
      sequence: this.#sequence,
      registry: this.#registry,
      defaultResponse: this.settings.defaultResponse,
      handler: this.#handler,
      simulator: this.simulator,
      // A slow handler's request belongs to the result that was current when it came.
      record: (arrival) => this.#record(arrival, resultTracker),
    });
  }

  /** A test or the handler may want a request that the service would refuse on its header alone. */
  #refusesEarly(start: Buffer): boolean {
    if (start.length === 0 || this.#handler || !this.simulator?.isComplete(start)) return false;
    const operation = operationNameOf(start);
    return !this.#sequence.activeSet.candidates.some(({ request }) => operationNameOf(request) === operation);
  }
}
