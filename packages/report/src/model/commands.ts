import type { Results } from 'parsec-conformance/results';
import { shellWord } from 'parsec-conformance/support';

interface Place {
  case: string;
  service?: string;
}

const suiteFlag = ({ suite }: Results): string =>
  suite.file === undefined ? '' : ` --suite ${shellWord(suite.file)}`;

/** The arguments, after `run --client ID`, that repeat one case or one service's workflows. */
export function runArgumentsFor(place: Place, results: Results): string {
  const serviceFlag = place.service?.includes('/') ? '--service-bin' : '--service';
  const selection =
    place.service === undefined
      ? `--case ${shellWord(place.case)}`
      : `${serviceFlag} ${shellWord(place.service)}`;
  return selection + suiteFlag(results) + (results.runtime === 'container' ? ' --runtime container' : '');
}

export function explainArgumentsFor(caseId: string, results: Results): string {
  return shellWord(caseId) + suiteFlag(results);
}

export function reproduceCommand(place: Place & { client: string }, results: Results): string {
  return `parsec-conformance run --client ${shellWord(place.client)} ${runArgumentsFor(place, results)}`;
}
