import { clearRealTimeout, setRealTimeout } from '../real-timers.js';
import type { Listener } from '../socket/listener.js';
import { readPlainTests } from './plain-tests.js';

// Loading blocks the process, so it waits for a pause in a client's first requests, but not for long.
const idleMs = 50;
const maxRequests = 100;

/**
 * Answers exact matches from a folder of plain test files, before the rest of the mock has loaded.
 * Resolves when it is time to load it, with the list of answered requests, which grows until `serve` is called.
 */
export function answerEarly(listener: Listener, testFolder: string, signal: AbortSignal): Promise<Buffer[]> {
  const responses = readPlainTests(testFolder);
  const answered: Buffer[] = [];
  if (!responses?.size || signal.aborted) return Promise.resolve(answered);
  return new Promise((resolve) => {
    const finish = (): void => {
      clearRealTimeout(timer);
      resolve(answered);
    };
    const timer = setRealTimeout(finish, idleMs);
    signal.addEventListener('abort', finish);
    listener.onWaiting = finish;
    listener.interceptFirstReads((chunk) => {
      const response = answered.length < maxRequests ? responses.get(chunk.toString('latin1')) : undefined;
      if (response) answered.push(chunk);
      timer.refresh();
      return response;
    });
  });
}
