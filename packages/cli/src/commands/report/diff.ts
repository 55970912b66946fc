import { renderDiffMarkdown, renderDiffTerminal } from '@parsec-conformance/report';
import { diffResults, hasRegressed, readResults } from '@parsec-conformance/results';
import { UserError } from '@parsec-conformance/support';
import { print, printJson } from '../../output.js';
import { exitCodes } from '../../exit-codes.js';
import { terminalOptions } from './write-reports.js';

export interface DiffOptions {
  markdown?: boolean;
  json?: boolean;
}

export async function diff(before: string, after: string, { markdown, json }: DiffOptions): Promise<void> {
  const changes = diffResults(await readResults(before), await readResults(after));
  const regressed = hasRegressed(changes);
  if (changes.comparisons === 0 && !regressed) {
    throw new UserError(`${before} and ${after} have no result in common, so nothing can be compared.`, {
      remedy: 'Give two runs that share a client and some cases.',
    });
  }
  if (json) printJson({ regressed, ...changes });
  else print(markdown ? renderDiffMarkdown(changes) : renderDiffTerminal(changes, terminalOptions()));
  process.exitCode = regressed ? exitCodes.notFine : exitCodes.fine;
}
