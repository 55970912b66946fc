import type { Decision } from '@parsec-conformance/runner';
import { exitCodes } from '../../exit-codes.js';

export function exitCodeOf({ obstacles, objections }: Decision): number {
  if (obstacles.length > 0) return exitCodes.couldNotCheck;
  return objections.length > 0 ? exitCodes.notFine : exitCodes.fine;
}
