import { loadCases } from 'parsec-conformance/cases';
import { prepareClient, type PrepareOptions } from 'parsec-conformance/targets';
import { AdapterStartError } from '../adapter/launch.js';
import type { Greeting } from '../adapter/protocol.js';
import { AdapterSession } from '../adapter/session.js';
import { callChecks } from './call-checks.js';
import { channelChecks } from './channel-checks.js';
import type { Bench, Check, Finding } from './check.js';
import { plainCasesIn } from './plain-call.js';

export interface CheckResult {
  id: string;
  title: string;
  verdict: 'pass' | 'fail' | 'skipped';
  message?: string;
  /** The end of what the adapter printed, in a check that failed. */
  output?: string;
}

export interface AdapterCheck {
  client: string;
  ok: boolean;
  /** Absent if the adapter never greeted. */
  greeting?: Greeting;
  checks: CheckResult[];
}

export interface CheckAdapterOptions extends PrepareOptions {
  /** Told of each check as it ends. */
  onResult?: (result: CheckResult) => void;
}

const greetingCheck: Check = {
  id: 'greeting',
  title: 'connects to the channel and greets',
  run: () => undefined,
};

/** After one of these fails, later checks would only fail for the same reason. */
const prerequisites = ['greeting', 'first-call'];

function resultOf({ id, title }: Check, finding: Finding, output: string = ''): CheckResult {
  if (!finding) return { id, title, verdict: 'pass' };
  if ('skipped' in finding) return { id, title, verdict: 'skipped', message: finding.skipped };
  return { id, title, verdict: 'fail', message: finding.problem, output: output.trim() || undefined };
}

async function runCheck(
  check: Check,
  bench: Omit<Bench, 'session'>,
): Promise<{ result: CheckResult; greeting?: Greeting }> {
  const uid = process.getuid?.() === 0 ? check.uid : undefined;
  let session: AdapterSession | undefined;
  try {
    session = await AdapterSession.start(bench.client, { uid, signal: bench.signal });
    const finding = await check.run({ ...bench, session });
    bench.signal?.throwIfAborted();
    return { result: resultOf(check, finding, session.output()), greeting: session.greeting };
  } catch (error) {
    if (!(error instanceof AdapterStartError)) throw error;
    return { result: resultOf(check, { problem: error.message }) };
  } finally {
    await session?.stop();
  }
}

/** Tests that an adapter keeps to the protocol, so that its faults are not taken for its client's. */
export async function checkAdapter(
  clientId: string,
  options: CheckAdapterOptions = {},
): Promise<AdapterCheck> {
  const client = await prepareClient(clientId, options);
  const bench = { client, plainCases: plainCasesIn(loadCases()), signal: options.signal };
  const checks: CheckResult[] = [];
  let greeting: Greeting | undefined;
  for (const check of [greetingCheck, ...channelChecks, ...callChecks]) {
    options.signal?.throwIfAborted();
    const obstacle = checks.find(({ id, verdict }) => verdict === 'fail' && prerequisites.includes(id));
    const outcome = obstacle
      ? { result: resultOf(check, { skipped: `Mend ${obstacle.id} first.` }) }
      : await runCheck(check, bench);
    greeting ??= outcome.greeting;
    checks.push(outcome.result);
    options.onResult?.(outcome.result);
  }
  return { client: client.id, ok: checks.every(({ verdict }) => verdict !== 'fail'), greeting, checks };
}
