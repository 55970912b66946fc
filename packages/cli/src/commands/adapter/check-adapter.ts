import picocolors from 'picocolors';
import { type AdapterCheck, checkAdapter, type CheckResult } from '@parsec-conformance/runner';
import {
  escapeControls,
  escapeControlsInLines,
  plural,
  shellWord,
  shippedPath,
} from '@parsec-conformance/support';
import type { Runtime } from '@parsec-conformance/targets';
import { interruption } from '../../interrupt.js';
import { print, printJson, progress, usesColour } from '../../output.js';
import { exitCodes } from '../../exit-codes.js';

export interface CheckAdapterFlags {
  client: string;
  runtime: Runtime;
  json?: boolean;
}

const outputLines = 8;

/** Those that a failed check kept from running would only push its message out of view. */
const wasNotReached = ({ verdict, message }: CheckResult): boolean =>
  verdict === 'skipped' && /^Fix \S+ first\.$/.test(message ?? '');

function printResult(result: CheckResult): void {
  if (wasNotReached(result)) return;
  const { id, title, verdict, message, output } = result;
  const { green, red, yellow } = picocolors.createColors(usesColour());
  const label = { pass: green('pass'), fail: red('FAIL'), skipped: yellow('skip') }[verdict];
  print(`${label}  ${id}: ${title}`);
  const lastWords = output?.split('\n').slice(-outputLines).join('\n');
  for (const detail of [message, lastWords && `It printed:\n${lastWords}`]) {
    if (detail) print(escapeControlsInLines(detail).replace(/^/gm, '      '));
  }
}

function conclusion({ client, ok, checks }: AdapterCheck): string {
  if (ok)
    return `The adapter follows the protocol. Next: parsec-conformance run --client ${shellWord(client)}`;
  const failed = checks.filter(({ verdict }) => verdict === 'fail').length;
  const notReached = checks.filter(wasNotReached).length;
  const rest = notReached > 0 ? `, so ${notReached} more did not run` : '';
  const guide = shippedPath('docs/writing-an-adapter.md');
  return `${plural(failed, 'check')} failed${rest}. ${guide} says what each one asks for, and has an example.`;
}

export async function checkAdapterCommand({ client, runtime, json }: CheckAdapterFlags): Promise<void> {
  const onResult = json ? undefined : printResult;
  const report = await checkAdapter(client, { runtime, progress, onResult, signal: interruption() });
  if (json) printJson(report);
  else print(`\n${escapeControls(conclusion(report))}`);
  process.exitCode = report.ok ? exitCodes.fine : exitCodes.notFine;
}
