// Shrinks a failing plan. fast-check can shrink only what it generated, and sweeps and listed cases fail too.
import { isDeepStrictEqual } from 'node:util';
import type { Value } from '@parsec-conformance/codec';
import { type Call, type Plan, sides } from '../plan/model.js';
import {
  bodyField,
  childrenOf,
  type Field,
  fieldsIn,
  type Path,
  valueAt,
  withValue,
} from '../plan/shapes.js';
import { typicalAuth, typicalCall, typicalRefusal } from '../plan/typical.js';
import { fitted, isDecidable } from '../plan/validity.js';
import { bisect, removeItems, simplifyText, simplifyValue, typicalFor } from './simpler-values.js';

/** The index of the call at which a plan fails in the way that is being shrunk, if it does. */
export type FailsAt = (plan: Plan) => Promise<number | undefined>;

/** The items of a longer list are not looked at one by one. */
export const longestInspectedList = 8;

/** The call with `value` in place of each field that has the same value as `field`. */
function replacedEverywhere(call: Call, field: Field, value: Value): Call {
  const isAlike = (other: Field): boolean =>
    (field.shape.kind === 'string' ? other.shape.kind === 'string' : other.name === field.name) &&
    isDeepStrictEqual([other.shape, other.value], [field.shape, field.value]);
  const fields = sides.flatMap((side) => fieldsIn(bodyField(call, side))).filter(isAlike);
  return fields.reduce((made, { path }) => withValue(made, path, value), call);
}

class Shrinker {
  constructor(
    public plan: Plan,
    private readonly failsAt: FailsAt,
    private runsLeft: number,
  ) {}

  async run(): Promise<Plan> {
    for (let before: Plan | undefined, round = 0; before !== this.plan && round < 3; round += 1) {
      before = this.plan;
      await this.#dropCalls();
      await this.#simplifyClient();
      for (let index = this.plan.calls.length - 1; index >= 0; index -= 1) await this.#simplifyCall(index);
    }
    return this.plan;
  }

  /** Keeps a candidate that fails at its last call. */
  async #try(candidate: Plan): Promise<boolean> {
    if (isDeepStrictEqual(candidate, this.plan)) return true;
    if (this.runsLeft <= 0 || !candidate.calls.every(isDecidable)) return false;
    this.runsLeft -= 1;
    if ((await this.failsAt(candidate)) !== candidate.calls.length - 1) return false;
    this.plan = candidate;
    return true;
  }

  #trySetting(path: Path, value: unknown): Promise<boolean> {
    return this.#try(withValue(this.plan, path, value));
  }

  async #dropCalls(): Promise<void> {
    const last = this.plan.calls.slice(-1);
    if (await this.#trySetting(['calls'], last)) return;
    await removeItems(this.plan.calls.slice(0, -1), (earlier) =>
      this.#trySetting(['calls'], [...earlier, ...last]),
    );
  }

  async #simplifyClient(): Promise<void> {
    if (this.plan.otherProviders) await this.#trySetting(['otherProviders'], undefined);
    await removeItems(this.plan.otherProviders ?? [], (fewer) => this.#trySetting(['otherProviders'], fewer));
    if (!this.plan.otherProviders?.includes(1)) await this.#trySetting(['provider'], 1);
    const { auth } = this.plan;
    if ((await this.#trySetting(['auth'], typicalAuth)) || auth.type !== 'direct') return;
    await simplifyText(auth.application, '', (name) => this.#trySetting(['auth', 'application'], name));
  }

  async #simplifyCall(index: number): Promise<void> {
    const current = (): Call => this.plan.calls[index] as Call;
    const trySetting = (path: Path, value: unknown): Promise<boolean> =>
      this.#trySetting(['calls', index, ...path], value);
    if (await trySetting([], typicalCall(current().operation))) return;

    const { wire = {}, repeat = 1 } = current();
    if (repeat > 1 && !(await trySetting(['repeat'], undefined)))
      await bisect(1, repeat, (count) => trySetting(['repeat'], count));
    for (const [name, value] of Object.entries(wire))
      if (value !== undefined) await trySetting(['wire', name], undefined);
    await removeItems(
      current().wire?.split_at ?? [],
      async (fewer) => fewer.length > 0 && trySetting(['wire', 'split_at'], fewer),
    );
    if (!(await trySetting(['status'], 0))) await trySetting(['status'], typicalRefusal);
    for (const side of sides) await this.#simplifyField(index, bodyField(current(), side));
  }

  async #tryValue(index: number, field: Field, value: Value): Promise<boolean> {
    const { calls } = this.plan;
    const call = calls[index] as Call;
    // Calls that share a name or bytes often fail only while they do.
    if (calls.length > 1) {
      const shared = { ...field, value: valueAt(call, field.path) as Value };
      const together = calls.map((one) => replacedEverywhere(one, shared, value));
      if (await this.#trySetting(['calls'], together)) return true;
    }
    const changed = withValue(call, field.path, value);
    const fit = fitted(changed, field.path);
    return (
      (await this.#trySetting(['calls', index], fit)) ||
      (fit !== changed && this.#trySetting(['calls', index], changed))
    );
  }

  async #simplifyField(index: number, place: Field): Promise<void> {
    const current = (): Field => ({ ...place, value: valueAt(this.plan.calls[index], place.path) as Value });
    const typical = typicalFor(this.plan.calls[index] as Call, place);
    const attempt = (value: Value): Promise<boolean> => this.#tryValue(index, place, value);
    if (place.name === 'uuid' || isDeepStrictEqual(current().value, typical) || (await attempt(typical)))
      return;
    await simplifyValue(current(), typical, attempt);
    const children = childrenOf(current());
    if (place.shape.kind === 'list' && children.length > longestInspectedList) return;
    for (const child of children) await this.#simplifyField(index, child);
  }
}

/** The simplest plan, within `maxRuns` tries, that still fails at its last call as `plan` does. */
export function shrink(plan: Plan, failsAt: FailsAt, maxRuns: number): Promise<Plan> {
  return new Shrinker(plan, failsAt, maxRuns).run();
}
