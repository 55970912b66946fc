import type { CaseResult, Results } from 'parsec-conformance/results';

/** A result on a case, or on a workflow (named in `case`) against a real service. */
export type AnyResult = CaseResult & { service?: string };

export function allResultsOf({ results, serviceMatrix }: Results): AnyResult[] {
  const workflows = serviceMatrix?.results.map((result) => ({ ...result, case: result.workflow }));
  return [...results, ...(workflows ?? [])];
}

/** A case's id, or a workflow's with the service that it ran on. */
export function subjectOf(place: { case: string; service?: string }): string {
  return place.service === undefined ? place.case : `${place.case} on service ${place.service}`;
}
