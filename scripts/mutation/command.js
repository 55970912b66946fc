import { availableParallelism } from 'node:os';
import { messageOf } from '@parsec-conformance/support';

/**
 * How many mutants are tested at once. They spend much of their time waiting on slow replies and hangs.
 * @param {string | undefined} flag
 * @returns {number}
 */
export function concurrencyOf(flag) {
  const concurrency = Number(flag ?? Math.min(2 * availableParallelism(), 8));
  if (!Number.isInteger(concurrency) || concurrency < 1)
    throw new Error('--concurrency takes a number of workers, 1 or more.');
  return concurrency;
}

/**
 * Sets the exit code: 0 if the score is good enough, 1 if it is not, and 2 if it could not be measured.
 * @param {() => Promise<boolean>} score
 * @returns {Promise<void>}
 */
export async function runScore(score) {
  try {
    process.exitCode = (await score()) ? 0 : 1;
  } catch (error) {
    const { remedy } = Object(error);
    console.error(`error: ${messageOf(error)}${remedy ? `\n${remedy}` : ''}`);
    process.exitCode = 2;
  }
}
