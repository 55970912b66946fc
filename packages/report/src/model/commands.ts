import type { Results } from '@parsec-conformance/results';
import { shellWord } from '@parsec-conformance/support';

interface CaseOrWorkflow {
  case: string;
  service?: string;
}

const suiteFlag = ({ suite }: Results): string =>
  suite.file === undefined ? '' : ` --suite ${shellWord(suite.file)}`;

/** The arguments, after `run --client ID`, that repeat one case or one service's workflows. */
export function runArgumentsFor(target: CaseOrWorkflow, results: Results): string {
  const serviceFlag = target.service?.includes('/') ? '--service-bin' : '--service';
  const selection =
    target.service === undefined
      ? `--case ${shellWord(target.case)}`
      : `${serviceFlag} ${shellWord(target.service)}`;
  return selection + suiteFlag(results) + (results.runtime === 'container' ? ' --runtime container' : '');
}

export function explainArgumentsFor(caseId: string, results: Results): string {
  return shellWord(caseId) + suiteFlag(results);
}

export function reproduceCommand(target: CaseOrWorkflow & { client: string }, results: Results): string {
  return `parsec-conformance run --client ${shellWord(target.client)} ${runArgumentsFor(target, results)}`;
}
