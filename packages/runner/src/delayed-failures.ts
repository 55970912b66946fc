// Finds what no single call shows: a crash after an answer or at exit, and a hang that needs earlier cases.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Case } from '@parsec-conformance/cases';
import type { PreparedClient } from '@parsec-conformance/targets';
import { isFatalSignal } from './adapter/exit-status.js';
import { AdapterSession } from './adapter/session.js';
import { delayedCrashMs, type UncleanSession } from './adapter-worker.js';
import { runCase } from './run-case.js';
import type { AdapterScheduler, TaskMode } from './scheduler.js';

/** A crash that belongs to no one call, so that no list of known failures can excuse it. */
export interface ClientCrash {
  message: string;
  /** The end of what the adapter printed. */
  output?: string;
}

type Replay = Pick<UncleanSession, 'exit' | 'output' | 'hungIn'>;

export class DelayedFailureFinder {
  /** The first crash that was confirmed. One fails the client, so no more are looked for. */
  crash: ClientCrash | undefined;
  /** Cases whose verdict cannot be trusted, with the reason. */
  readonly errors = new Map<Case, string>();
  #replayOfNoCase: Promise<Replay> | undefined;

  constructor(
    private readonly client: PreparedClient,
    private readonly scheduler: AdapterScheduler,
    private readonly signal: AbortSignal | undefined,
  ) {}

  /** Runs the session's cases again on a new adapter, which this time gets to exit. */
  async check(session: UncleanSession): Promise<void> {
    const { cases, uid } = session;
    if (this.crash || (session.exit && !(await this.#crashed(session)))) return;
    const first = session.exit ? session : await this.#replay(cases, uid, 'shared');
    const crashedFirst = await this.#crashed(first);
    if (this.crash || !(crashedFirst || first.hungIn)) return;

    const second = await this.#replay(cases, uid, 'alone');
    if (second.hungIn) {
      const message = 'The client hung in this case, but only after earlier cases on the same adapter.';
      this.errors.set(second.hungIn, message);
    }
    if (await this.#crashed(second)) return this.#recordCrash(second, () => this.#locateCrash(cases, uid));
    if (!crashedFirst) return;

    const when = 'after it had answered, but not when the same cases ran again';
    if (isFatalSignal(first.exit?.status)) return this.#recordCrash(first, () => Promise.resolve(when));
    // The machine may have ended it, as the out-of-memory killer does. That says nothing about the client.
    const last = cases.at(-1);
    if (last) this.errors.set(last, `The adapter ended with ${first.exit?.status} ${when}.`);
  }

  async #recordCrash({ exit, output }: Replay, describeWhen: () => Promise<string>): Promise<void> {
    if (this.crash) return;
    const crash = (this.crash = { message: '', output: output || undefined });
    crash.message = `The adapter ended with ${exit?.status} ${await describeWhen()}.`;
  }

  async #crashed({ exit }: Replay): Promise<boolean> {
    if (!exit) return false;
    if (exit.isEarly || isFatalSignal(exit.status) || this.client.language !== 'exec') return true;
    // The protocol does not require exit code 0, so a user's adapter may always end with another.
    this.#replayOfNoCase ??= this.#replay([], undefined, 'shared');
    return (await this.#replayOfNoCase).exit?.status !== exit.status;
  }

  /** Bisects for the fewest cases that lead to the crash. */
  async #locateCrash(cases: Case[], uid: number | undefined): Promise<string> {
    let [passing, crashing] = [-1, cases.length];
    // No case at all is the likeliest answer, so that is tried first.
    for (let count = 0; crashing - passing > 1; count = Math.floor((passing + crashing) / 2)) {
      if (await this.#crashed(await this.#replay(cases.slice(0, count), uid, 'shared'))) crashing = count;
      else passing = count;
    }
    const last = cases[crashing - 1];
    return last ? `once it had got as far as the case ${last.id}` : 'at exit, even when no call was made';
  }

  #replay(cases: Case[], uid: number | undefined, mode: TaskMode): Promise<Replay> {
    return this.scheduler.run(mode, async () => {
      const session = await AdapterSession.start(this.client, { uid, signal: this.signal });
      let last: Case | undefined;
      try {
        for (last of cases) {
          await runCase(session, last);
          if (session.failure) break;
        }
        // A crash that was seen once gets longer to show again.
        if (last && !session.failure)
          await sleep(mode === 'alone' || this.crash ? 5 * delayedCrashMs : delayedCrashMs);
      } finally {
        await session.finish();
      }
      const hungIn = session.failure?.outcome === 'hung' ? last : undefined;
      return { exit: session.abnormalExit, output: session.output(), hungIn };
    });
  }
}
