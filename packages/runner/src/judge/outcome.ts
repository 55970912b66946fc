import type { ExpectedOutcome, Step } from '@parsec-conformance/cases';
import {
  type Body,
  describeStatus,
  type Difference,
  normalizeBody,
  type OperationName,
  showValue,
} from '@parsec-conformance/codec';
import type { CallOutcome } from '../adapter/session.js';
import { fromNearest } from './request.js';

const longestQuote = 300;

// Lists whose order means nothing. That of providers and authenticators is their priority.
const unorderedLists: Partial<Record<OperationName, string>> = {
  ListOpcodes: 'opcodes',
  ListKeys: 'keys',
  ListClients: 'clients',
};

function inCanonicalOrder(operation: OperationName, result: Body): Body {
  const field = unorderedLists[operation];
  const list = field && result[field];
  if (!field || !Array.isArray(list)) return result;
  const keyed = (field === 'opcodes' ? [...new Set(list)] : list).map((item) => {
    // By name first, so that a key with one wrong field still lines up with its counterpart.
    const name = typeof item === 'object' && 'name' in item ? item['name'] : '';
    return { item, key: typeof item === 'number' ? String(item).padStart(10) : JSON.stringify([name, item]) };
  });
  return {
    [field]: keyed.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key)).map(({ item }) => item),
  };
}

function describeSuccess(result: object): string {
  return Object.keys(result).length === 0 ? 'success' : `success with ${showValue(result)}`;
}

export function describeExpected(choices: readonly ExpectedOutcome[]): string {
  const described = choices.map((choice) => {
    if ('result' in choice) return describeSuccess(choice.result);
    if ('status' in choice) return `status ${describeStatus(choice.status)}`;
    return choice.error === 'any' ? 'an error' : 'an error without a status';
  });
  return [...new Set(described)].join(' or ');
}

export function quote(message: string): string {
  const line = message
    .slice(0, 2 * longestQuote)
    .replace(/\s+/g, ' ')
    .trim();
  return line.length > longestQuote ? `${line.slice(0, longestQuote)}…` : line;
}

export function describeOutcome(ending: CallOutcome): string {
  switch (ending.outcome) {
    case 'returned':
      return describeSuccess(ending.result);
    case 'refused':
      return `status ${describeStatus(ending.status)}`;
    case 'failed':
      return `the error "${quote(ending.message)}"`;
    case 'panicked':
      return `a panic: ${quote(ending.message)}`;
    case 'crashed':
      return `a crash: the process ${ending.message}`;
    case 'hung':
      return 'a hang: the call never returned';
    default:
      return quote(ending.message);
  }
}

function accepts(choice: ExpectedOutcome, ending: CallOutcome): boolean {
  if (ending.outcome === 'failed') return 'error' in choice;
  if (ending.outcome !== 'refused') return false;
  return 'status' in choice ? choice.status === ending.status : 'error' in choice && choice.error === 'any';
}

/** How what the client reported differs from the step. Throws a CodecError if a result is malformed. */
export function outcomeDifferences(
  { call: { operation }, outcome }: Step,
  ending: CallOutcome,
): Difference[] {
  if (ending.outcome === 'returned') {
    const actual = inCanonicalOrder(operation, normalizeBody(operation, 'response', ending.result));
    const results = outcome.flatMap((choice) =>
      'result' in choice ? [inCanonicalOrder(operation, choice.result)] : [],
    );
    if (results.length > 0) return fromNearest(results, actual, 'result');
  }
  if (outcome.some((choice) => accepts(choice, ending))) return [];
  const expected = outcome.map((choice) => ('result' in choice ? { result: {} } : choice));
  return [{ path: 'outcome', expected: describeExpected(expected), actual: describeOutcome(ending) }];
}
