import { distinct, groupBy } from '@parsec-conformance/support';
import type { CaseResult, Evidence } from './schema.js';

type Failure = Pick<CaseResult, 'message' | 'evidence'>;

/** One way in which a call went wrong. It holds no value, message or time, which differ between runs. */
interface Symptom {
  kind: string;
  field?: string;
}

export const unexpectedSuccess = 'unexpected success';

// Released results.json files start their texts with these words too, so the judge has to keep them.
const outcomeKinds: [start: RegExp, kind: string][] = [
  [/^a crash/, 'crash'],
  [/^a hang/, 'hang'],
  [/^a panic/, 'panic'],
  [/^success/, unexpectedSuccess],
  [/^status/, 'unexpected status'],
];

function requestKind(expected: string, actual: string): string {
  if (actual === 'none') return 'no request';
  if (expected === 'none') return 'unexpected request';
  return expected === 'whole frames' ? 'malformed request' : 'repeated request';
}

function symptomOf({ path, expected, actual }: Evidence['differences'][number]): Symptom {
  const field = path.replace(/\[\d+\]/g, '[]');
  if (path === 'outcome')
    return { kind: outcomeKinds.find(([start]) => start.test(actual))?.[1] ?? 'unexpected error' };
  if (path === 'request') return { kind: requestKind(expected, actual) };
  if (path === 'connections') return { kind: 'connection leak' };
  if (/^result\b/.test(path)) return { kind: 'wrong result', field: field.replace(/^result\.(?=.)/, '') };
  return { kind: 'wrong request', field };
}

export function symptomsOf({ evidence }: Failure): Symptom[] {
  return evidence?.differences.map(symptomOf) ?? [];
}

/** A workflow's step, or the call of a case unless that is the first. */
export function failedStepOf({ message, evidence }: Failure): string | undefined {
  return evidence?.step ?? /^(call (?!1:)\d+): /.exec(message ?? '')?.[1];
}

/**
 * How a result fails, as a known-failures file pins it: `wrong request (body.alg) + unexpected success`.
 * Two results have the same pin only if they go wrong in the same ways and fields, at the same step.
 */
export function failurePinOf(result: Failure): string {
  const kinds = [...groupBy(symptomsOf(result), ({ kind }) => kind)].map(([kind, symptoms]) => {
    const fields = distinct(symptoms.flatMap(({ field }) => field ?? [])).sort();
    return fields.length > 0 ? `${kind} (${fields.join(', ')})` : kind;
  });
  const step = failedStepOf(result);
  return `${kinds.sort().join(' + ') || 'other'}${step ? ` at ${step}` : ''}`;
}
