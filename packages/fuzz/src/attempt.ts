// Runs a plan on an adapter, and says at which call it stopped and why.
import type { Case, Step } from '@parsec-conformance/cases';
import { type Evidence, failurePinOf } from '@parsec-conformance/results';
import { AdapterSession, type Judgement, runCase } from '@parsec-conformance/runner';
import { distinct } from '@parsec-conformance/support';
import type { PreparedClient } from '@parsec-conformance/targets';

export interface Attempt extends Judgement {
  /** The index of the last step that ran. */
  step: number;
  /** Each way in which that step failed, as a pin with one kind and at most one field. */
  symptoms: string[];
}

/** After one of these, a wrong outcome is only to be expected. */
const decisive = /^(no|unexpected|malformed|repeated) request$|\(header\.opcode\)$/;

function symptomsOf({ differences }: Evidence): string[] {
  const all = distinct(
    differences.map((one) => failurePinOf({ evidence: { differences: [one], expected: {}, actual: {} } })),
  );
  const first = all.filter((symptom) => symptom === 'hang' || symptom === 'crash' || symptom === 'panic');
  const second = all.filter((symptom) => decisive.test(symptom));
  return [first, second].find((some) => some.length > 0) ?? all;
}

const isAboutWholeResult = (symptom: string): boolean => /^wrong result \(\w+\)$/.test(symptom);

/** If a step accepts several results, the case with each of them as the only one. */
function withEachResult(testCase: Case, index: number): Case[] {
  const step = testCase.steps[index] as Step;
  const results = step.outcome.filter((choice) => 'result' in choice);
  if (results.length < 2) return [];
  return results.map((one) => ({
    ...testCase,
    steps: [...testCase.steps.slice(0, index), { ...step, outcome: [one] }],
  }));
}

/** Whether each failure of this kind costs a timeout or a restart. */
export function isCostly(symptom: string): boolean {
  return symptom === 'hang' || symptom === 'crash';
}

/** An adapter that is started when it is needed, and again after a crash or a hang. */
export class Adapter {
  #session: AdapterSession | undefined;

  constructor(
    private readonly client: PreparedClient,
    private readonly signal: AbortSignal | undefined,
  ) {}

  async session(): Promise<AdapterSession> {
    if (this.#session?.failure) await this.close();
    return (this.#session ??= await AdapterSession.start(this.client, { signal: this.signal }));
  }

  /** `maxSilenceMs` shortens the timeout of the calls. */
  async attempt(testCase: Case, maxSilenceMs?: number): Promise<Attempt> {
    const session = await this.session();
    const callsBefore = session.lastCallId;
    session.maxSilenceMs = maxSilenceMs;
    const judgement = await runCase(session, testCase);
    let calls = session.lastCallId - callsBefore;
    const step = testCase.steps.findIndex(({ repeat }) => (calls -= repeat) <= 0);
    const attempt = {
      ...judgement,
      step,
      symptoms: judgement.evidence ? symptomsOf(judgement.evidence) : [],
    };
    if (!attempt.symptoms.some(isAboutWholeResult)) return attempt;
    // Where a list may have several lengths, the judge may blame its length for a wrong field of each item.
    for (const narrowed of withEachResult(testCase, step)) {
      const { symptoms } = await this.attempt(narrowed, maxSilenceMs);
      if (symptoms.length > 0 && !symptoms.some(isAboutWholeResult)) return { ...attempt, symptoms };
    }
    return attempt;
  }

  /** Lets the adapter exit, and returns its session, which tells how it did. */
  async close(): Promise<AdapterSession | undefined> {
    const session = this.#session;
    this.#session = undefined;
    await session?.finish();
    return session;
  }

  async attemptOnFreshProcess(testCase: Case, maxSilenceMs?: number): Promise<Attempt> {
    const fresh = new Adapter(this.client, this.signal);
    try {
      return await fresh.attempt(testCase, maxSilenceMs);
    } finally {
      await fresh.close();
    }
  }
}
