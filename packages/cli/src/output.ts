import {
  codeOf,
  escapeControls,
  escapeControlsInLines,
  messageOf,
  printableJson,
  printableJsonPieces,
  UserError,
} from '@parsec-conformance/support';
import { interruptedExitCode } from './interrupt.js';
import { exitCodes } from './exit-codes.js';

/** Whether standard output takes colour: a terminal, and NO_COLOR not set. */
export function usesColour(): boolean {
  return process.stdout.isTTY === true && process.stdout.hasColors() && !process.env['NO_COLOR'];
}

/** Prints text whose foreign parts the caller has escaped. */
export function print(text: string): void {
  process.stdout.write(text.endsWith('\n') ? text : `${text}\n`);
}

export function printJson(document: unknown): void {
  print(printableJson(document));
}

/** `printJson` for a document that lists every key of a store. It keeps pace with its reader. */
export async function printLongJson(document: object): Promise<void> {
  for (const piece of printableJsonPieces(document)) {
    const readerHasLeft = await new Promise((resolve) => process.stdout.write(piece, resolve));
    if (readerHasLeft) return;
  }
  print('');
}

/** A line of progress or a warning, on standard error. */
export function progress(line: string): void {
  process.stderr.write(`${escapeControls(line)}\n`);
}

function nextStep(error: unknown): string | undefined {
  if (error instanceof UserError) return error.remedy;
  if (codeOf(error) === 'ENOSPC') return 'Free some disk space and run the command again.';
  if (process.env['PARSEC_CONFORMANCE_DEBUG'] && error instanceof Error) return error.stack;
  return 'Set PARSEC_CONFORMANCE_DEBUG=1 to see where this happened.';
}

export function reportError(error: unknown): void {
  const interrupted = interruptedExitCode();
  const lines = interrupted ? ['Interrupted.'] : [`error: ${messageOf(error)}`, nextStep(error)];
  process.stderr.write(`${escapeControlsInLines(lines.filter(Boolean).join('\n'))}\n`);
  process.exitCode = interrupted ?? exitCodes.couldNotCheck;
}
