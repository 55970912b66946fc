import { availableParallelism } from 'node:os';
import type { Case } from '@parsec-conformance/cases';
import type { PreparedClient } from '@parsec-conformance/targets';
import { monitorIdle } from './adapter/idle-monitor.js';
import type { AdapterInfo } from './adapter/protocol.js';
import { AdapterWorker, type WorkerOptions } from './adapter-worker.js';
import { deliberateWaitMs } from './run-case.js';
import type { AdapterScheduler } from './scheduler.js';

const maxWorkers = 16;
/** Waits that add up to about this much share a worker. */
const waitPerWorkerMs = 1500;
/** A case that takes this much longer than it should is watched, to see whether its adapter is idle. */
const overrunMs = 500;
/** The least silence after which a case is set aside as a suspected hang. */
const suspectAfterMs = 1000;
// An adapter that never answers would otherwise take hours to finish a column.
const maxFailuresWithoutAnswer = 16;

/** Runs one client's cases on several adapters at once, so that their waits overlap. */
export class WorkerPool {
  greeting: AdapterInfo | undefined;
  /** Cases that gave no answer. Load may be the cause, so their verdicts do not count yet. */
  readonly suspectedHangs = new Set<Case>();
  initialWorkers = 1;
  #workers: Promise<void>[] = [];
  #maxSuspectedHangs = Infinity;
  #failureCount = 0;
  #answeredCalls = 0;
  /** The time that those calls took, less the mock's deliberate waits. */
  #answeredCallsMs = 0;
  #error: { cause: unknown } | undefined;

  constructor(
    private readonly client: PreparedClient,
    private readonly scheduler: AdapterScheduler,
    private readonly options: WorkerOptions,
    private readonly uidOf: (testCase: Case) => number | undefined,
  ) {}

  /** Leaves the remaining cases once `maxSuspectedHangs` is reached. Returns a reason if it gives up for good. */
  async run(cases: readonly Case[], maxSuspectedHangs: number): Promise<string | undefined> {
    [this.#workers, this.#maxSuspectedHangs] = [[], maxSuspectedHangs];
    for (const uid of new Set(cases.map(this.uidOf))) {
      // Longest waits first, side by side, while one more worker runs the rest.
      const queue = cases.filter((one) => this.uidOf(one) === uid);
      queue.sort((a, b) => deliberateWaitMs(b) - deliberateWaitMs(a));
      const waitMs = queue.reduce((sum, one) => sum + deliberateWaitMs(one), 0);
      const count = Math.min(queue.length, maxWorkers, 1 + Math.ceil(waitMs / waitPerWorkerMs));
      this.initialWorkers = Math.max(this.initialWorkers, count);
      for (let added = 0; added < count; added += 1) this.#addWorker(queue, uid);
    }
    // Workers may be added while this waits, and the iterator sees them.
    for (const worker of this.#workers) await worker;
    if (this.#error) throw this.#error.cause;
    return this.#neverAnswers
      ? `the adapter got through none of its first ${maxFailuresWithoutAnswer} cases`
      : undefined;
  }

  get #neverAnswers(): boolean {
    return this.#answeredCalls === 0 && this.#failureCount >= maxFailuresWithoutAnswer;
  }

  get #isStopped(): boolean {
    return Boolean(this.#error) || this.#neverAnswers || this.suspectedHangs.size >= this.#maxSuspectedHangs;
  }

  #addWorker(queue: Case[], uid: number | undefined): void {
    const worker = new AdapterWorker(this.client, { ...this.options, uid });
    const work = this.scheduler.run('shared', async () => {
      try {
        while (queue.length > 0 && !this.#isStopped) await this.#runNext(worker, queue, uid);
      } finally {
        await worker.close();
      }
    });
    this.#workers.push(work.catch((cause: unknown) => void (this.#error ??= { cause })));
  }

  async #runNext(worker: AdapterWorker, queue: Case[], uid: number | undefined): Promise<void> {
    const session = await worker.session();
    this.greeting ??= session.greeting;
    const testCase = queue.shift();
    if (!testCase) return;
    const waitMs = deliberateWaitMs(testCase);

    // Another worker helps when this one is waiting. When it is computing, only a spare core does.
    let stopMonitor: (() => void) | undefined;
    const overrun = setTimeout(() => {
      if (this.#workers.length < Math.min(availableParallelism(), maxWorkers))
        return this.#addWorker(queue, uid);
      stopMonitor = monitorIdle(session.process, () => {
        stopMonitor?.();
        if (this.#workers.length < maxWorkers) this.#addWorker(queue, uid);
      });
    }, waitMs + overrunMs);

    // Start-up time and the mean call show how slow this client and this machine are.
    const meanCallMs = this.#answeredCalls === 0 ? Infinity : this.#answeredCallsMs / this.#answeredCalls;
    const slowMs = Math.max(session.startupMs, 2 * meanCallMs);
    const [callsBefore, startedAt] = [session.lastCallId, performance.now()];
    const failure = await worker.run(testCase, waitMs + suspectAfterMs + slowMs).finally(() => {
      clearTimeout(overrun);
      stopMonitor?.();
    });
    if (failure?.outcome === 'hung') this.suspectedHangs.add(testCase);
    if (failure) this.#failureCount += 1;
    else if (session.lastCallId > callsBefore) {
      this.#answeredCalls += session.lastCallId - callsBefore;
      this.#answeredCallsMs += Math.max(0, performance.now() - startedAt - waitMs);
    }
  }
}
