import type { MockTest } from '@parsec-conformance/cases';
import { type AnswerableRequest, type MatchMode, TestSet } from './test-set.js';

/** What to serve: sets of tests that are active one after another. */
export interface SequenceOptions {
  sets: readonly (readonly MockTest[])[];
  /** Whether each exchange comes once and advances the sequence, or may come any number of times. */
  ordered: boolean;
}

/** Tracks which set of tests is active. */
export class TestSequence {
  readonly #sets: readonly TestSet[];
  #position = 0;
  /** The first set that still waits for a request. */
  #firstUnsatisfied = 0;

  constructor({ sets, ordered }: SequenceOptions, matching: MatchMode | undefined) {
    const testSets = sets.map((tests) => new TestSet(tests, ordered, matching));
    this.#sets = testSets.length > 0 ? testSets : [new TestSet([], ordered, matching)];
    this.#advance();
  }

  /** The active set. The last one stays active, even with nothing left to answer. */
  get activeSet(): TestSet {
    return this.#sets[this.#position] as TestSet;
  }

  /** There is something to serve, and every required request has been received. */
  get isComplete(): boolean {
    return this.#firstUnsatisfied === this.#sets.length && this.activeSet.tests.length > 0;
  }

  /** The tests whose requests are expected next. */
  get awaited(): MockTest[] {
    return this.#sets[this.#firstUnsatisfied]?.awaited ?? [];
  }

  /** Consumes the request that `find` returns, from the active set or by skipping optional requests. */
  take(find: (testSet: TestSet) => AnswerableRequest | undefined): AnswerableRequest | undefined {
    const last = Math.min(this.#firstUnsatisfied, this.#sets.length - 1);
    for (let position = this.#position; position <= last; position += 1) {
      const testSet = this.#sets[position] as TestSet;
      const candidate = find(testSet);
      if (!candidate) continue;
      testSet.markReceived(candidate);
      this.#position = position;
      this.#advance();
      return candidate;
    }
    return undefined;
  }

  #advance(): void {
    while (this.activeSet.isExhausted && this.#position < this.#sets.length - 1) this.#position += 1;
    while (this.#sets[this.#firstUnsatisfied]?.isSatisfied) this.#firstUnsatisfied += 1;
  }
}
