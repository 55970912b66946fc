import { UserError } from '@parsec-conformance/support';

/**
 * - `shared`: runs beside other shared tasks.
 * - `beside-idle`: starts once every running task is idle. No task starts while it is busy.
 * - `alone`: starts once no task runs. No task starts until it ends.
 */
export type TaskMode = 'shared' | 'beside-idle' | 'alone';

export interface RunningTask {
  /** Whether this task and another were ever busy at the same time. */
  readonly wasContended: boolean;
  /** A task is busy until it says that it uses no CPU. */
  setIdle(isIdle: boolean): void;
}

interface Task {
  mode: TaskMode;
  isIdle: boolean;
  wasContended: boolean;
  start: () => void;
}

/** Decides when the adapters of a run may start. Each task runs one adapter at a time. */
export class AdapterScheduler {
  readonly #jobs: number;
  readonly #waiting: Task[] = [];
  readonly #running = new Set<Task>();

  /** `jobs` is the most tasks that run at once. */
  constructor(jobs?: number) {
    if (jobs !== undefined && !(Number.isInteger(jobs) && jobs >= 1)) {
      throw new UserError(`The number of jobs has to be a whole number, 1 or more, not ${jobs}.`);
    }
    this.#jobs = jobs ?? Infinity;
  }

  async run<T>(mode: TaskMode, work: (task: RunningTask) => Promise<T>): Promise<T> {
    const task: Task = { mode, isIdle: false, wasContended: false, start: () => undefined };
    await new Promise<void>((start) => {
      this.#waiting.push(Object.assign(task, { start }));
      this.#update();
    });
    try {
      return await work({
        get wasContended() {
          return task.wasContended;
        },
        setIdle: (isIdle) => {
          task.isIdle = isIdle;
          this.#update();
        },
      });
    } finally {
      this.#running.delete(task);
      this.#update();
    }
  }

  #canStart({ mode }: Task): boolean {
    const running = [...this.#running];
    if (running.length >= this.#jobs) return false;
    return running.every((other) => {
      if (mode === 'alone' || other.mode === 'alone') return false;
      return other.isIdle || (mode === 'shared' && other.mode === 'shared');
    });
  }

  #update(): void {
    for (;;) {
      // Shared tasks go first: they are the bulk of a run, and the others would have to wait for them anyway.
      const next = this.#waiting.find(({ mode }) => mode === 'shared') ?? this.#waiting[0];
      if (!next || !this.#canStart(next)) break;
      this.#waiting.splice(this.#waiting.indexOf(next), 1);
      this.#running.add(next);
      next.start();
    }
    const busy = [...this.#running].filter(({ isIdle }) => !isIdle);
    if (busy.length > 1) for (const task of busy) task.wasContended = true;
  }
}
