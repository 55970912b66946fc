// A server in a process of its own, and one client that asks it one thing a connection.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

/**
 * @typedef {import('@parsec-conformance/cases').ExchangeBytes} Frames
 * @typedef {{ cpuSeconds: number, liveBytes: number, residentBytes: number }} Usage
 * @typedef {object} Server
 * @property {(options?: { collect: boolean }) => Promise<Usage>} usage
 * @property {(exchanges: Frames[], count: number) => Promise<void>} ask goes round the exchanges, checking each answer
 * @property {() => Promise<void>} stop
 */

const execArgv = ['--expose-gc', '--import', new URL('probe.js', import.meta.url).href];

/** @param {string} path @param {Frames} frames @returns {Promise<void>} */
export function exchange(path, { request, response }) {
  return new Promise((resolve, reject) => {
    const socket = connect(path).on('error', reject);
    socket.on('end', () => reject(new Error('The server did not answer.')));
    socket.on('data', (answer) => {
      socket.destroy();
      if (answer.equals(response)) resolve();
      else reject(new Error('The server gave a wrong answer.'));
    });
    socket.write(request);
  });
}

/** @param {string} script @param {string[]} args @param {string} socketPath @returns {Promise<Server>} */
export async function launch(script, args, socketPath) {
  const child = fork(script, args, { execArgv, stdio: ['ignore', 'ignore', 'inherit', 'ipc'] });
  while (!existsSync(socketPath)) {
    if (child.exitCode !== null) throw new Error(`${script} ended with ${child.exitCode}.`);
    await sleep(2);
  }
  return {
    async usage(options = { collect: false }) {
      child.send(options);
      return (await once(child, 'message'))[0];
    },
    async ask(exchanges, count) {
      for (let index = 0; index < count; index += 1) {
        await exchange(socketPath, /** @type {Frames} */ (exchanges[index % exchanges.length]));
      }
    },
    async stop() {
      child.kill();
      await once(child, 'exit');
    },
  };
}
