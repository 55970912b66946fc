import { AdapterWorker } from '../../packages/runner/dist/adapter-worker.js';
import { needsAnotherUser, unprivilegedUid } from '../../packages/runner/dist/column.js';

/**
 * @typedef {import('@parsec-conformance/cases').Case} Case
 * @typedef {import('@parsec-conformance/targets').PreparedClient} PreparedClient
 * @typedef {import('../../packages/runner/dist/judge/judge.js').Judgement} Judgement
 * @typedef {Judgement & { hung: boolean, lastCallId: number }} CaseRun
 */

/** Runs one case at a time on a client, and keeps its adapter between them. */
export class CaseRunner {
  /** @type {Map<boolean, AdapterWorker>} */
  #workers = new Map();
  /** @type {Judgement} */
  #latest = { verdict: 'error' };
  /** @type {PreparedClient} */
  #client;

  /**
   * @param {PreparedClient} client
   * @param {Record<string, string>} env Added to the adapter's environment.
   */
  constructor(client, env) {
    this.#client = {
      ...client,
      launch: (options) => client.launch({ ...options, env: { ...options.env, ...env } }),
    };
  }

  /**
   * @param {Case} testCase
   * @returns {Promise<CaseRun>}
   */
  async run(testCase) {
    const worker = this.#workerFor(needsAnotherUser(testCase));
    const session = await worker.session();
    const failure = await worker.run(testCase);
    return { ...this.#latest, hung: failure?.outcome === 'hung', lastCallId: session.lastCallId };
  }

  /** Ends the adapters. A later case gets a new one. */
  async close() {
    for (const worker of this.#workers.values()) await worker.close();
  }

  /** @param {boolean} unprivileged */
  #workerFor(unprivileged) {
    const worker =
      this.#workers.get(unprivileged) ??
      new AdapterWorker(this.#client, {
        uid: unprivileged ? unprivilegedUid : undefined,
        onJudgement: (_, judgement) => (this.#latest = judgement),
        onUncleanSession: ({ exit }) => {
          if (exit) this.#latest = { verdict: 'error', message: `The adapter ended with ${exit.status}.` };
        },
      });
    this.#workers.set(unprivileged, worker);
    return worker;
  }
}
