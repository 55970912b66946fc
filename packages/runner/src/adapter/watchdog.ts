const tickMs = 100;

/**
 * A deadline that counts only the time in which this process gets to run. A stalled or suspended runner
 * therefore never takes its own delay for a client's hang.
 */
export class Watchdog {
  readonly expired: Promise<void>;
  #ticks = 0;
  #timeoutMs: number;
  #timer: NodeJS.Timeout | undefined;

  constructor(timeoutMs: number) {
    this.#timeoutMs = timeoutMs;
    this.expired = new Promise((resolve) => {
      this.#timer = setInterval(() => {
        this.#ticks += 1;
        if (this.#ticks * tickMs < this.#timeoutMs) return;
        this.stop();
        resolve();
      }, tickMs);
    });
  }

  /** Starts the wait again. */
  feed(): void {
    this.#ticks = 0;
  }

  shortenTo(timeoutMs: number): void {
    this.#timeoutMs = Math.min(this.#timeoutMs, timeoutMs);
  }

  stop(): void {
    clearInterval(this.#timer);
  }
}

/** The value of `promise`, or undefined if it takes longer than this. */
export async function withTimeout<T>(promise: Promise<T>, timeoutMs: number): Promise<T | undefined> {
  const watchdog = new Watchdog(timeoutMs);
  try {
    return await Promise.race([promise, watchdog.expired.then(() => undefined)]);
  } finally {
    watchdog.stop();
  }
}
