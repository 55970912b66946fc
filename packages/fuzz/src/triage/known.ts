// A list of known failures names written cases. This finds out which generated failures have the same causes.
import { type Case, idMatcher, substituteOperations } from '@parsec-conformance/cases';
import type { OperationName } from '@parsec-conformance/codec';
import type { KnownFailures } from '@parsec-conformance/runner';
import { planOf } from '../plan/from-case.js';
import type { Call, Plan } from '../plan/model.js';
import { caseIdOf, type Diagnosis, explains } from './diagnose.js';
import { type Fact, factsOf, holds } from './triggers.js';

interface Listing {
  cause: string;
  pin: string;
  matches: (id: string) => boolean;
}

export interface KnownBug extends Diagnosis {
  cause: string;
  /** The listed cases that it explains. */
  examples: { operation: OperationName; facts: Fact[] }[];
}

export interface Examiner {
  operations: readonly OperationName[];
  /** The plan up to the call that fails with this symptom, if one does. */
  failingPart(plan: Plan, symptom: string): Promise<Plan | undefined>;
  diagnose(plan: Plan, symptom: string): Promise<Diagnosis>;
}

function isInPin(symptom: string, pin: string): boolean {
  const symptoms = pin
    .replace(/ at [^()]*$/, '')
    .split(' + ')
    .flatMap((part) => {
      const [, kind, fields] = /^(.*) \((.*)\)$/.exec(part) ?? [];
      return fields?.split(', ').map((field) => `${kind} (${field})`) ?? part;
    });
  return pin === 'any' || symptoms.includes(symptom);
}

const narrows = (narrow: Diagnosis, wide: Diagnosis): boolean =>
  wide.triggers.every(({ path, test }) =>
    narrow.triggers.some((one) => one.path === path && one.test === test),
  );

/** A bug in reading a broken reply shows on some bodies and not on others, whichever operation they belong to. */
const needsSameReply = (diagnosis: Diagnosis, { triggers }: Diagnosis): boolean =>
  triggers.length > 0 && triggers.every((one) => one.path === 'reply' && holds(one, diagnosis.triggers));

export class KnownBugs {
  readonly #listings: Listing[];
  readonly #bySymptom = new Map<string, KnownBug[]>();
  #catalogue: readonly Case[] | undefined;

  /** `list` holds only the entries of this client. The cases are loaded at the first failure. */
  constructor(
    list: KnownFailures,
    private readonly loadCatalogue: () => readonly Case[],
    private readonly examiner: Examiner,
  ) {
    this.#listings = list.failures.flatMap(({ cause, cases = {} }) =>
      Object.entries(cases).flatMap(([pin, patterns]) =>
        patterns.map((one) => ({ cause, pin, matches: idMatcher(one) })),
      ),
    );
  }

  /** Runs and shrinks the cases that are listed with this symptom, the first time that it is asked for. */
  async withSymptom(symptom: string): Promise<KnownBug[]> {
    let bugs = this.#bySymptom.get(symptom);
    if (bugs) return bugs;
    this.#bySymptom.set(symptom, (bugs = []));
    for (const { cause, pin, matches } of this.#listings) {
      if (!isInPin(symptom, pin)) continue;
      for (const testCase of (this.#catalogue ??= this.loadCatalogue()))
        if (matches(testCase.id)) await this.#learnFrom(testCase, symptom, cause, bugs);
    }
    return bugs;
  }

  /** Records a diagnosis as known, if it is. A listed case may hold several triggers, and shrinks to only one. */
  async adopt(diagnosis: Diagnosis): Promise<KnownBug | undefined> {
    const bugs = await this.withSymptom(diagnosis.symptom);
    const id = caseIdOf(diagnosis);
    const isSame = (bug: KnownBug): boolean =>
      caseIdOf(bug) === id ||
      needsSameReply(diagnosis, bug) ||
      (narrows(diagnosis, bug) &&
        bug.examples.some(({ operation, facts }) => explains(diagnosis, operation, facts)));
    const { cause } =
      bugs.find(isSame) ??
      this.#listings.find(({ pin, matches }) => matches(id) && isInPin(diagnosis.symptom, pin)) ??
      {};
    if (cause === undefined) return undefined;
    const bug = { ...diagnosis, cause, examples: [] };
    bugs.push(bug);
    return bug;
  }

  async #learnFrom(testCase: Case, symptom: string, cause: string, bugs: KnownBug[]): Promise<void> {
    const runnable = substituteOperations(testCase, this.examiner.operations);
    const whole = 'testCase' in runnable ? planOf(runnable.testCase) : undefined;
    const plan = whole && (await this.examiner.failingPart(whole, symptom));
    if (!plan) return;
    const example = { operation: (plan.calls.at(-1) as Call).operation, facts: factsOf(plan) };
    const earlier = bugs.find((bug) => explains(bug, example.operation, example.facts));
    if (earlier) return void earlier.examples.push(example);
    const diagnosis = await this.examiner.diagnose(plan, symptom);
    // With no trigger, nothing ties the failure of one operation to that of another.
    const narrowed = diagnosis.triggers.length === 0 ? { operations: [example.operation] } : undefined;
    bugs.push({ ...diagnosis, ...narrowed, cause, examples: [example] });
  }
}
