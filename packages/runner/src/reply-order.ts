import { setTimeout as sleep } from 'node:timers/promises';

/** How long replies wait for another request. A client may make its calls one at a time, and that passes. */
export const holdMs = 250;
// Long enough for a client to take each reply before the next.
const gapMs = 5;

/** Holds the replies to concurrent calls until every request is there, and then releases them in order. */
export class ReplyOrder {
  readonly #held = new Map<number, () => void>();
  #isHolding = true;
  #timer: NodeJS.Timeout | undefined;

  /** `order` has each step's number once, counting from 1. */
  constructor(private readonly order: readonly number[]) {}

  /** Resolves when the step's reply may go. */
  async turnOf(step: number): Promise<void> {
    if (!this.#isHolding || this.#held.has(step)) return;
    const turn = new Promise<void>((resolve) => this.#held.set(step, resolve));
    clearTimeout(this.#timer);
    if (this.#held.size === this.order.length) void this.#release();
    else this.#timer = setTimeout(() => void this.#release(), holdMs).unref();
    await turn;
  }

  async #release(): Promise<void> {
    this.#isHolding = false;
    for (const release of this.order.flatMap((step) => this.#held.get(step) ?? [])) {
      release();
      await sleep(gapMs);
    }
  }
}
