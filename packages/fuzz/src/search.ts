// Runs generated plans on a few adapters at once, and hands each failure to triage in the order of the plans.
import type { OperationName } from '@parsec-conformance/codec';
import type { Adapter } from './attempt.js';
import type { Call, Plan } from './plan/model.js';
import { caseOf } from './plan/to-case.js';
import type { Failure, Triage } from './triage/triage.js';

const batchSize = 250;
// A split that the client does not see costs nothing, and findings are confirmed with the usual gap.
const searchGapMs = 1;
const searchSilenceMs = 1000;
const recentCalls = 30;
/** Once a batch has this many hangs, they are looked into before any more are waited for. */
const maxHangsInBatch = 2;

export class Search {
  cases = 0;
  calls = 0;
  unsupportedCalls = 0;
  /** Problems of the adapter or the runner, which say nothing about the client. */
  readonly errors: string[] = [];
  readonly #recent = new Map<OperationName | undefined, Call[]>();

  constructor(
    private readonly adapters: readonly Adapter[],
    private readonly plans: Iterator<Plan, never>,
    private readonly triage: Triage,
  ) {}

  /** Runs up to `limit` more cases, and stops triage early if `isDone` says so. */
  async runBatch(limit: number, isDone: () => boolean): Promise<void> {
    const batch: { plan: Plan; failures: Failure[] }[] = [];
    let hangs = 0;
    const work = async (adapter: Adapter): Promise<void> => {
      while (batch.length < Math.min(limit, batchSize) && hangs < maxHangsInBatch) {
        const entry = { plan: this.plans.next().value, failures: [] as Failure[] };
        batch.push(entry);
        entry.failures = await this.#run(adapter, entry.plan);
        hangs += entry.failures.filter(({ symptoms }) => symptoms.includes('hang')).length;
      }
    };
    const working = this.adapters.map(work);
    await Promise.allSettled(working);
    await Promise.all(working);

    for (const { plan, failures } of batch) {
      if (isDone()) return;
      for (const failure of failures)
        await this.triage.add(failure, (operation) => this.#callsBefore(operation));
      this.#remember(plan);
      this.cases += 1;
    }
  }

  /** A case stops at a call that fails or is unsupported. The calls after it then run on a new client. */
  async #run(adapter: Adapter, whole: Plan): Promise<Failure[]> {
    const failures: Failure[] = [];
    for (let plan = this.triage.withoutCostlyCalls(whole); plan.calls.length > 0;) {
      const {
        verdict,
        step,
        symptoms,
        message = '',
      } = await adapter.attempt(caseOf(plan, searchGapMs), searchSilenceMs);
      const ran = plan.calls.slice(0, step + 1);
      this.calls += ran.reduce((sum, { repeat = 1 }) => sum + repeat, 0);
      if (verdict === 'unsupported') this.unsupportedCalls += 1;
      if (verdict === 'fail') failures.push({ plan: { ...plan, calls: ran }, symptoms, message });
      if (verdict === 'error') this.errors.push(`${ran.at(-1)?.operation}: ${message}`);
      plan = {
        ...plan,
        calls: verdict === 'error' || symptoms.includes('hang') ? [] : plan.calls.slice(step + 1),
      };
    }
    return failures;
  }

  #remember({ calls }: Plan): void {
    for (const call of calls) {
      for (const key of [undefined, call.operation])
        this.#recent.set(key, [...(this.#recent.get(key) ?? []).slice(1 - recentCalls), call]);
    }
  }

  #callsBefore(operation: OperationName): Call[] {
    return [...new Set([operation, undefined].flatMap((key) => this.#recent.get(key) ?? []))];
  }
}
