import type { CaseResult, Results } from './schema.js';

/** A result on a case, or on a workflow (named in `case`) against a real service. */
export type AnyResult = CaseResult & { service?: string };

export function allResultsOf({ results, serviceMatrix }: Results): AnyResult[] {
  const workflows = serviceMatrix?.results.map((result) => ({ ...result, case: result.workflow }));
  return [...results, ...(workflows ?? [])];
}
