import { once } from 'node:events';
import { interruption } from '../../interrupt.js';
import { progress } from '../../output.js';

/** A server outlives whoever reads its log. */
export function ignoreLogErrors(): void {
  process.stderr.on('error', () => undefined);
}

export function warn(warning: string): void {
  progress(`warning: ${warning}`);
}

export async function untilInterrupted(): Promise<void> {
  if (!interruption().aborted) await once(interruption(), 'abort');
}
