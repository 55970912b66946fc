// Shrinks a failure on an adapter of its own, and confirms the result on a fresh one.
import { type Case, compileCases, parseYaml } from '@parsec-conformance/cases';
import type { OperationName } from '@parsec-conformance/codec';
import { type Adapter, type Attempt, isCostly } from '../attempt.js';
import type { Call, Plan } from '../plan/model.js';
import { caseOf } from '../plan/to-case.js';
import { caseYaml } from '../plan/to-yaml.js';
import { caseIdOf, diagnose, type Diagnosis } from './diagnose.js';
import type { Examiner } from './known.js';
import { describeTrigger, innermost } from './triggers.js';

/** A diagnosis whose case file failed on a fresh adapter. */
export interface Confirmed extends Diagnosis {
  id: string;
  title: string;
  yaml: string;
  attempt: Attempt;
}

const maxRuns = 600;
/** When each run takes a new process or a timeout. */
const maxCostlyRuns = 60;
// Too short to be sure of a hang, which is why the result is confirmed with the full timeout.
const shrinkingSilenceMs = 400;

function titleOf({ symptom, triggers, operations }: Diagnosis): string {
  const when = innermost(triggers).map(describeTrigger).join(' and ');
  return `${operations[0]}: ${symptom}${when && ` when ${when}`}`;
}

export class Investigator implements Examiner {
  constructor(
    private readonly adapter: Adapter,
    readonly operations: readonly OperationName[],
  ) {}

  async failingPart(
    plan: Plan,
    symptom: string,
    isIsolated: boolean = false,
    maxSilenceMs?: number,
  ): Promise<Plan | undefined> {
    const method = isIsolated ? 'attemptOnFreshProcess' : 'attempt';
    const { step, symptoms } = await this.adapter[method](caseOf(plan), maxSilenceMs);
    return symptoms.includes(symptom) ? { ...plan, calls: plan.calls.slice(0, step + 1) } : undefined;
  }

  /** With `isIsolated`, each run gets a fresh adapter, so that state in the process cannot mislead the shrinking. */
  diagnose(plan: Plan, symptom: string, isIsolated: boolean = false): Promise<Diagnosis> {
    const silenceMs = symptom === 'hang' ? shrinkingSilenceMs : undefined;
    const failsAt = async (candidate: Plan): Promise<number | undefined> => {
      const part = await this.failingPart(candidate, symptom, isIsolated, silenceMs);
      return part && part.calls.length - 1;
    };
    return diagnose(
      plan,
      symptom,
      failsAt,
      this.operations,
      isIsolated || isCostly(symptom) ? maxCostlyRuns : maxRuns,
    );
  }

  /** Runs the very text that will be written. */
  async confirm(diagnosis: Diagnosis): Promise<Confirmed | undefined> {
    const [id, title] = [caseIdOf(diagnosis), titleOf(diagnosis)];
    const yaml = caseYaml({ ...caseOf(diagnosis.plan), id, title });
    const [written] = compileCases(parseYaml(yaml, id)) as [Case];
    const attempt = await this.adapter.attemptOnFreshProcess(written);
    return attempt.symptoms.includes(diagnosis.symptom)
      ? { ...diagnosis, id, title, yaml, attempt }
      : undefined;
  }

  /**
   * For a failure whose shrunk form passes on a fresh adapter. The client may keep state for its whole process,
   * so the plan is also tried after `earlier`, calls that other cases made.
   */
  async confirmInIsolation(
    plan: Plan,
    symptom: string,
    earlier: readonly Call[],
  ): Promise<Confirmed | undefined> {
    const failing =
      (await this.failingPart(plan, symptom, true)) ??
      (await this.failingPart({ ...plan, calls: [...earlier, ...plan.calls].slice(-100) }, symptom, true));
    if (!failing) return undefined;
    const unshrunk = {
      symptom,
      plan: failing,
      triggers: [],
      operations: [(failing.calls.at(-1) as Call).operation],
    };
    return (await this.confirm(await this.diagnose(failing, symptom, true))) ?? this.confirm(unshrunk);
  }
}
