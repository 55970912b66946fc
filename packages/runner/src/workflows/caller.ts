import {
  type Body,
  CodecError,
  describeStatus,
  type Difference,
  differences,
  formatDifference,
  normalizeBody,
  type OperationName,
  statuses,
  type StatusName,
} from '@parsec-conformance/codec';
import type { Evidence, Verdict } from '@parsec-conformance/results';
import type { CallOutcome } from '../adapter/session.js';
import { differencesToKeep } from '../judge/evidence.js';
import { describeOutcome } from '../judge/outcome.js';

/** The step at which a workflow ends early. */
export class WorkflowError extends Error {
  override readonly name: string = 'WorkflowError';

  constructor(
    message: string,
    readonly verdict: Exclude<Verdict, 'pass'>,
    readonly evidence?: Evidence,
  ) {
    super(message);
  }
}

/** `step` is part of the failure's pin, so its wording is permanent. */
export function stepFailure(step: string, first: Difference, ...rest: Difference[]): WorkflowError {
  const { path, expected, actual } = first;
  const detail = path === 'outcome' ? `expected ${expected}, got ${actual}` : formatDifference(first);
  const evidence = { step, differences: differencesToKeep([first, ...rest]), expected: {}, actual: {} };
  return new WorkflowError(`${step}: ${detail}`, 'fail', evidence);
}

function wrongOutcome(step: string, expected: string, outcome: CallOutcome): WorkflowError {
  return stepFailure(step, { path: 'outcome', expected, actual: describeOutcome(outcome) });
}

export type Send = (operation: OperationName, fields: Body) => Promise<CallOutcome>;

/** ListOpcodes is asked of several providers, and may fail for only one. */
function labelOf(operation: OperationName, fields: object): string {
  return 'provider_id' in fields ? `${operation} of provider ${String(fields.provider_id)}` : operation;
}

export function expectSame(what: string, expected: unknown, actual: unknown): void {
  const [first, ...rest] = differences(expected, actual, 'result');
  if (first) throw stepFailure(what, first, ...rest);
}

/** Makes the calls of a workflow, and throws on any that does not end as it should. */
export class Caller {
  constructor(private readonly send: Send) {}

  async call(operation: OperationName, fields: object = {}): Promise<Body> {
    const outcome = await this.#attempt(operation, fields);
    if (outcome.outcome !== 'returned') throw wrongOutcome(labelOf(operation, fields), 'success', outcome);
    try {
      return normalizeBody(operation, 'response', outcome.result);
    } catch (error) {
      if (!(error instanceof CodecError)) throw error;
      throw new WorkflowError(
        `The adapter's result of ${operation} has the wrong form: ${error.message}`,
        'error',
      );
    }
  }

  /** The one field of a result that is bytes. */
  async bytes(operation: OperationName, fields: object): Promise<Buffer> {
    const [hex] = Object.values(await this.call(operation, fields));
    return Buffer.from(hex as string, 'hex');
  }

  /** The one field of a result that is a list. */
  async list<Item>(operation: OperationName, fields: object = {}): Promise<Item[]> {
    const [items] = Object.values(await this.call(operation, fields));
    return items as Item[];
  }

  async expectRefusal(status: StatusName, operation: OperationName, fields: object = {}): Promise<void> {
    const outcome = await this.#attempt(operation, fields);
    if (outcome.outcome === 'refused' && outcome.status === statuses[status]) return;
    throw wrongOutcome(`refused ${operation}`, `status ${describeStatus(statuses[status])}`, outcome);
  }

  async #attempt(operation: OperationName, fields: object): Promise<CallOutcome> {
    const outcome = await this.send(operation, normalizeBody(operation, 'request', fields));
    switch (outcome.outcome) {
      case 'unsupported':
        throw new WorkflowError(`${operation}: ${describeOutcome(outcome)}`, 'unsupported');
      case 'adapter_error':
        throw new WorkflowError(`The adapter says: ${describeOutcome(outcome)}`, 'error');
      case 'broke_protocol':
        throw new WorkflowError(`The adapter ${describeOutcome(outcome)}`, 'error');
      default:
        return outcome;
    }
  }
}
