import {
  type Body,
  CodecError,
  describeStatus,
  differences,
  formatDifference,
  normalizeBody,
  type OperationName,
  statuses,
  type StatusName,
} from 'parsec-conformance/codec';
import type { Verdict } from 'parsec-conformance/results';
import type { Ending } from '../adapter/session.js';
import { describeEnding } from '../judge/outcome.js';

/** The step at which a workflow ends early. */
export class Stumble extends Error {
  override readonly name: string = 'Stumble';

  constructor(
    message: string,
    readonly verdict: Exclude<Verdict, 'pass'> = 'fail',
  ) {
    super(message);
  }
}

export type Send = (operation: OperationName, fields: Body) => Promise<Ending>;

/** ListOpcodes is asked of several providers, and may fail for only one. */
function labelOf(operation: OperationName, fields: object): string {
  return 'provider_id' in fields ? `${operation} of provider ${String(fields.provider_id)}` : operation;
}

export function expectSame(what: string, expected: unknown, actual: unknown): void {
  const [first] = differences(expected, actual, 'result');
  if (first) throw new Stumble(`${what}: ${formatDifference(first)}`);
}

/** Makes the calls of a workflow, and stumbles on any that does not end as it should. */
export class Caller {
  constructor(private readonly send: Send) {}

  async call(operation: OperationName, fields: object = {}): Promise<Body> {
    const ending = await this.#end(operation, fields);
    if (ending.outcome !== 'returned')
      throw new Stumble(`${labelOf(operation, fields)}: expected success, got ${describeEnding(ending)}`);
    try {
      return normalizeBody(operation, 'response', ending.result);
    } catch (error) {
      if (!(error instanceof CodecError)) throw error;
      throw new Stumble(`The adapter's result of ${operation} has the wrong form: ${error.message}`, 'error');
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
    const ending = await this.#end(operation, fields);
    if (ending.outcome === 'refused' && ending.status === statuses[status]) return;
    const expected = describeStatus(statuses[status]);
    throw new Stumble(`${operation}: expected status ${expected}, got ${describeEnding(ending)}`);
  }

  async #end(operation: OperationName, fields: object): Promise<Ending> {
    const ending = await this.send(operation, normalizeBody(operation, 'request', fields));
    switch (ending.outcome) {
      case 'unsupported':
        throw new Stumble(`${operation}: ${describeEnding(ending)}`, 'unsupported');
      case 'adapter_error':
        throw new Stumble(`The adapter says: ${describeEnding(ending)}`, 'error');
      case 'broke_protocol':
        throw new Stumble(`The adapter ${describeEnding(ending)}`, 'error');
      default:
        return ending;
    }
  }
}
