// Sorts failures into known bugs, findings, and failures that do not repeat.
import type { OperationName } from '@parsec-conformance/codec';
import { isCostly } from '../attempt.js';
import type { Call, Plan } from '../plan/model.js';
import { caseIdOf, type Diagnosis, explains } from './diagnose.js';
import type { Confirmed, Investigator } from './investigate.js';
import type { KnownBug, KnownBugs } from './known.js';
import { type Fact, factsOf } from './triggers.js';

export interface Failure {
  /** Its last call is the one that failed. */
  plan: Plan;
  symptoms: string[];
  message: string;
}

export interface NewBug extends Confirmed {
  failures: number;
  /** Failures that its triggers did not explain, and that shrank to it all the same. */
  rediscoveries: number;
}

interface Unrepeated {
  operation: OperationName;
  symptom: string;
  message: string;
  count: number;
}

const maxRediscoveries = 5;
const maxTriesToRepeat = 3;

export class Triage {
  readonly newBugs: NewBug[] = [];
  /** How many failures each listed cause explains. */
  readonly knownCounts = new Map<string, number>();
  readonly #unrepeated = new Map<string, Unrepeated>();
  readonly #seenKnown = new Set<KnownBug>();

  constructor(
    private readonly investigator: Investigator,
    private readonly known: KnownBugs,
  ) {}

  /** Failures that passed on a fresh adapter, and that no bug with the same operation and symptom accounts for. */
  get unrepeated(): Unrepeated[] {
    const bugs = [...this.newBugs, ...this.#seenKnown];
    return [...this.#unrepeated.values()].filter(
      ({ operation, symptom }) =>
        !bugs.some((bug) => bug.symptom === symptom && bug.operations.includes(operation)),
    );
  }

  /** The plan without the calls that are by now certain to hang or crash. */
  withoutCostlyCalls(plan: Plan): Plan {
    const costly = [...this.newBugs, ...this.#seenKnown].filter(({ symptom }) => isCostly(symptom));
    if (costly.length === 0) return plan;
    const calls: Call[] = [];
    for (const call of plan.calls) {
      const facts = factsOf({ ...plan, calls: [...calls, call] });
      if (!costly.some((bug) => explains(bug, call.operation, facts))) calls.push(call);
    }
    return { ...plan, calls };
  }

  /** `earlier` gives calls that came before it in the run, in case the failure depends on them. */
  async add(failure: Failure, earlier: (operation: OperationName) => Call[]): Promise<void> {
    const { operation } = failure.plan.calls.at(-1) as Call;
    const facts = factsOf(failure.plan);
    const found = new Set<KnownBug | NewBug>();
    for (const symptom of failure.symptoms) {
      const bug =
        (await this.#recognise(symptom, operation, facts)) ??
        (await this.#investigate(failure, symptom, earlier(operation)));
      if (bug) found.add(bug);
    }
    const causes = new Set<string>();
    for (const bug of found) {
      if ('failures' in bug) bug.failures += 1;
      else {
        this.#seenKnown.add(bug);
        causes.add(bug.cause);
      }
    }
    for (const cause of causes) this.knownCounts.set(cause, (this.knownCounts.get(cause) ?? 0) + 1);
  }

  async #recognise(
    symptom: string,
    operation: OperationName,
    facts: Fact[],
  ): Promise<KnownBug | NewBug | undefined> {
    const isExplainedBy = (bug: Diagnosis): boolean => explains(bug, operation, facts);
    const known = (await this.known.withSymptom(symptom)).find(isExplainedBy);
    const alike = this.newBugs.filter((bug) => bug.attempt.symptoms.includes(symptom));
    const isFrequent = (bug: NewBug): boolean =>
      bug.rediscoveries >= maxRediscoveries && bug.operations.includes(operation);
    return known ?? alike.find(isExplainedBy) ?? alike.find(isFrequent);
  }

  async #investigate(
    { plan, message }: Failure,
    symptom: string,
    earlier: Call[],
  ): Promise<KnownBug | NewBug | undefined> {
    const { operation } = plan.calls.at(-1) as Call;
    const key = JSON.stringify([operation, symptom, plan.calls.length > 1]);
    const unrepeated = this.#unrepeated.get(key) ?? { operation, symptom, message, count: 0 };
    if (unrepeated.count < maxTriesToRepeat) {
      const failing = await this.investigator.failingPart(plan, symptom);
      // A search has a short timeout, so a hang that does not repeat was only a slow call.
      if (!failing && symptom === 'hang') return undefined;
      const diagnosis = failing && (await this.investigator.diagnose(failing, symptom));
      const familiar = diagnosis && (await this.#findFamiliar(diagnosis));
      if (familiar) return familiar;
      const confirmed =
        (diagnosis && (await this.investigator.confirm(diagnosis))) ??
        (await this.investigator.confirmInIsolation(plan, symptom, earlier));
      if (confirmed) return (await this.#findFamiliar(confirmed)) ?? this.#record(confirmed);
    }
    this.#unrepeated.set(key, { ...unrepeated, count: unrepeated.count + 1 });
    return undefined;
  }

  async #findFamiliar(diagnosis: Diagnosis): Promise<KnownBug | NewBug | undefined> {
    const earlier = this.newBugs.find(({ id }) => id === caseIdOf(diagnosis));
    if (earlier) earlier.rediscoveries += 1;
    return earlier ?? this.known.adopt(diagnosis);
  }

  #record(confirmed: Confirmed): NewBug {
    const bug = { ...confirmed, failures: 0, rediscoveries: 0 };
    this.newBugs.push(bug);
    return bug;
  }
}
