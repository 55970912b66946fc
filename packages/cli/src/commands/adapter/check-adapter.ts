import picocolors from 'picocolors';
import { type AdapterCheck, checkAdapter, type CheckResult } from '@parsec-conformance/runner';
import { escapeControls, escapeControlsInLines, plural, shellWord } from '@parsec-conformance/support';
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

function printResult({ id, title, verdict, message, output }: CheckResult): void {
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
  return `${plural(failed, 'check')} failed. docs/writing-an-adapter.md says what each one asks for.`;
}

export async function checkAdapterCommand({ client, runtime, json }: CheckAdapterFlags): Promise<void> {
  const onResult = json ? undefined : printResult;
  const report = await checkAdapter(client, { runtime, progress, onResult, signal: interruption() });
  if (json) printJson(report);
  else print(`\n${escapeControls(conclusion(report))}`);
  process.exitCode = report.ok ? exitCodes.fine : exitCodes.notFine;
}
