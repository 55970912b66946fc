import { setTimeout as sleep } from 'node:timers/promises';
import { UnavailableError } from '../unavailable.js';
import type { LaunchedProcess } from './launch.js';

const pollMs = 10;
// A hardware TPM can take minutes to make its root key.
const timeoutMs = 5 * 60_000;

/** Waits for `isReady`. Returns false if the process ends first. */
export async function waitUntilReady(
  name: string,
  launched: LaunchedProcess,
  isReady: () => boolean | Promise<boolean>,
  signal?: AbortSignal,
): Promise<boolean> {
  let ended = false;
  void launched.ended.then(() => (ended = true));
  const deadline = Date.now() + timeoutMs;
  while (!(await isReady())) {
    signal?.throwIfAborted();
    if (ended) return false;
    if (Date.now() > deadline) {
      throw new UnavailableError(`${name} was not ready after ${timeoutMs / 1000} s.\n${launched.output()}`);
    }
    await sleep(pollMs);
  }
  return true;
}
