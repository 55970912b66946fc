// From the start of the process to its first answer, over the stale socket of a mock that was killed.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { shippedPath } from '@parsec-conformance/support';
import { costOfNode, median, report } from '../measure.js';
import { exchange } from './server.js';

/** @typedef {import('./server.js').Frames} Frames */

const rounds = 31;

/** @param {string} folder @param {Frames} frames @param {string} socket @returns {Promise<number>} */
async function secondsToFirstAnswer(folder, frames, socket) {
  const args = [
    shippedPath('packages/cli/bin/parsec-mock.cjs'),
    '--test-folder',
    folder,
    '--parsec-socket',
    socket,
  ];
  const start = performance.now();
  const child = spawn(process.execPath, args, {
    stdio: 'ignore',
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
  });
  try {
    for (;;) {
      try {
        await exchange(socket, frames);
        return (performance.now() - start) / 1000;
      } catch (error) {
        if (child.exitCode !== null || /** @type {NodeJS.ErrnoException} */ (error).syscall !== 'connect')
          throw error;
        await sleep(1);
      }
    }
  } finally {
    if (child.kill('SIGKILL')) await once(child, 'exit');
  }
}

/** @param {string} folder @param {Frames} frames @param {string} socket @returns {Promise<void>} */
export async function measureFirstAnswer(folder, frames, socket) {
  await secondsToFirstAnswer(folder, frames, socket);
  const [ours, bare] = /** @type {[number[], number[]]} */ ([[], []]);
  for (let round = 0; round < rounds; round += 1) {
    ours.push(await secondsToFirstAnswer(folder, frames, socket));
    bare.push(costOfNode(['-e', '0']).seconds);
  }
  const detail = [ours, bare].map((times) => `${(median(times) * 1000).toFixed(0)} ms`).join(' against ');
  report('time to the first answer over node -e 0', median(ours) / median(bare), { atMost: 2 }, detail);
}
