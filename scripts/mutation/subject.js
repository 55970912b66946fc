import { randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { shellWord } from '@parsec-conformance/support';
import { prepareClient } from '@parsec-conformance/targets';
import { needsAnotherUser, unprivilegedUid } from '../../packages/runner/dist/column.js';
import { AdapterWorker } from '../../packages/runner/dist/adapter-worker.js';

/**
 * @typedef {import('@parsec-conformance/cases').Case} Case
 * @typedef {import('../../packages/runner/dist/judge/judge.js').Judgement} Judgement
 */

const adapter = fileURLToPath(new URL('mutant-adapter.js', import.meta.url));
export const noMutant = 'none';

/** The client in Stryker's sandbox, the working folder, behind its adapter. */
export class Subject {
  /** @type {Map<boolean, AdapterWorker>} */
  #workers = new Map();
  /** @type {Judgement} */
  #latest = { verdict: 'error' };
  #switchFile = resolve(`mutant-${randomUUID()}`);
  #env;

  /** @param {Record<string, string>} env */
  constructor(env = {}) {
    this.#env = { ...env, MUTATION_SWITCH_FILE: this.#switchFile };
    this.switchTo(noMutant);
  }

  /** @param {string} mutantId The one mutant that is active from the next call, or the next start, onwards. */
  switchTo(mutantId) {
    writeFileSync(this.#switchFile, mutantId);
  }

  /**
   * @param {Case} testCase
   * @returns {Promise<Judgement & { lastCallId: number }>}
   */
  async run(testCase) {
    const worker = await this.#workerFor(needsAnotherUser(testCase));
    const session = await worker.session();
    await worker.run(testCase);
    return { ...this.#latest, lastCallId: session.lastCallId };
  }

  async close() {
    for (const worker of this.#workers.values()) await worker.close();
  }

  /** @param {boolean} unprivileged */
  async #workerFor(unprivileged) {
    let worker = this.#workers.get(unprivileged);
    if (worker) return worker;
    const command = [process.execPath, adapter, resolve('packages/client')].map(shellWord).join(' ');
    const client = await prepareClient(`exec:exec ${command}`);
    worker = new AdapterWorker(
      {
        ...client,
        launch: (options) => client.launch({ ...options, env: { ...options.env, ...this.#env } }),
      },
      {
        uid: unprivileged ? unprivilegedUid : undefined,
        onJudgement: (_, judgement) => (this.#latest = judgement),
        onUncleanSession: ({ exit }) => {
          if (exit) this.#latest = { verdict: 'error', message: `The adapter ended with ${exit.status}.` };
        },
      },
    );
    this.#workers.set(unprivileged, worker);
    return worker;
  }
}
