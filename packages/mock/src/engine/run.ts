import type { MockTest } from 'parsec-conformance/cases';
import { type Candidate, type Matching, Stage } from './stage.js';

/** What to serve: sets of tests that are active one after another. */
export interface Plan {
  sets: readonly (readonly MockTest[])[];
  /** Whether each exchange comes once and moves the run on, or may come again and again. */
  ordered: boolean;
}

/** One pass through a plan. */
export class Run {
  readonly #stages: readonly Stage[];
  #position = 0;
  /** The first stage that still waits for a request. */
  #firstUnsatisfied = 0;

  constructor({ sets, ordered }: Plan, matching: Matching | undefined) {
    const stages = sets.map((tests) => new Stage(tests, ordered, matching));
    this.#stages = stages.length > 0 ? stages : [new Stage([], ordered, matching)];
    this.#moveOn();
  }

  /** The stage that is active now. The last one stays so, with nothing left to answer. */
  get stage(): Stage {
    return this.#stages[this.#position] as Stage;
  }

  /** There is something to serve, and every request that has to come has come. */
  get isComplete(): boolean {
    return this.#firstUnsatisfied === this.#stages.length && this.stage.tests.length > 0;
  }

  /** The tests whose requests have to come next. */
  get awaited(): MockTest[] {
    return this.#stages[this.#firstUnsatisfied]?.awaited ?? [];
  }

  /** Takes the request that `find` picks out, from this stage or from past the optional requests. */
  take(find: (stage: Stage) => Candidate | undefined): Candidate | undefined {
    const last = Math.min(this.#firstUnsatisfied, this.#stages.length - 1);
    for (let position = this.#position; position <= last; position += 1) {
      const stage = this.#stages[position] as Stage;
      const candidate = find(stage);
      if (!candidate) continue;
      stage.tick(candidate);
      this.#position = position;
      this.#moveOn();
      return candidate;
    }
    return undefined;
  }

  #moveOn(): void {
    while (this.stage.isUsedUp && this.#position < this.#stages.length - 1) this.#position += 1;
    while (this.#stages[this.#firstUnsatisfied]?.isSatisfied) this.#firstUnsatisfied += 1;
  }
}
