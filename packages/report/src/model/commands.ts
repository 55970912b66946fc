import { shellWord } from 'parsec-conformance/support';

/** The arguments, after `run --client ID`, that repeat one case or one service's workflows. */
export function selectionOf(place: { case: string; service?: string }): string {
  return place.service === undefined
    ? `--case ${shellWord(place.case)}`
    : `--service ${shellWord(place.service)}`;
}

export function reproduceCommand(place: { client: string; case: string; service?: string }): string {
  return `parsec-conformance run --client ${shellWord(place.client)} ${selectionOf(place)}`;
}
