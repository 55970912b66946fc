import { loadCases } from '@parsec-conformance/cases';
import { prepareClient, type PrepareOptions } from '@parsec-conformance/targets';
import { AdapterStartError } from '../adapter/launch.js';
import type { AdapterInfo } from '../adapter/protocol.js';
import { AdapterSession } from '../adapter/session.js';
import { callChecks } from './call-checks.js';
import { capabilityChecks } from './capability-checks.js';
import { channelChecks } from './channel-checks.js';
import type { CheckContext, Check, CheckOutcome } from './check.js';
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
  greeting?: AdapterInfo;
  checks: CheckResult[];
}

export interface CheckAdapterOptions extends PrepareOptions {
  /** Called with each check as it ends. */
  onResult?: (result: CheckResult) => void;
}

const greetingCheck: Check = {
  id: 'greeting',
  title: 'connects to the channel and greets',
  run: () => undefined,
};

/** After one of these fails, later checks would only fail for the same reason. */
const prerequisites = ['greeting', 'first-call'];

function resultOf({ id, title }: Check, checkOutcome: CheckOutcome, output: string = ''): CheckResult {
  if (!checkOutcome) return { id, title, verdict: 'pass' };
  if ('skipped' in checkOutcome) return { id, title, verdict: 'skipped', message: checkOutcome.skipped };
  return { id, title, verdict: 'fail', message: checkOutcome.problem, output: output.trim() || undefined };
}

async function runCheck(
  check: Check,
  context: Omit<CheckContext, 'session'>,
): Promise<{ result: CheckResult; greeting?: AdapterInfo }> {
  const uid = process.getuid?.() === 0 ? check.uid : undefined;
  let session: AdapterSession | undefined;
  try {
    session = await AdapterSession.start(context.client, { uid, signal: context.signal });
    const checkOutcome = await check.run({ ...context, session });
    context.signal?.throwIfAborted();
    return { result: resultOf(check, checkOutcome, session.output()), greeting: session.greeting };
  } catch (error) {
    if (!(error instanceof AdapterStartError)) throw error;
    return { result: resultOf(check, { problem: error.message }) };
  } finally {
    await session?.stop();
  }
}

/** Tests that an adapter follows the protocol, so that its bugs are not mistaken for its client's. */
export async function checkAdapter(
  clientId: string,
  options: CheckAdapterOptions = {},
): Promise<AdapterCheck> {
  const client = await prepareClient(clientId, options);
  const cases = loadCases();
  const context = { client, cases, plainCases: plainCasesIn(cases), signal: options.signal };
  const checks: CheckResult[] = [];
  let greeting: AdapterInfo | undefined;
  for (const check of [greetingCheck, ...channelChecks, ...callChecks, ...capabilityChecks]) {
    options.signal?.throwIfAborted();
    const failedPrerequisite = checks.find(
      ({ id, verdict }) => verdict === 'fail' && prerequisites.includes(id),
    );
    const outcome = failedPrerequisite
      ? { result: resultOf(check, { skipped: `Fix ${failedPrerequisite.id} first.` }) }
      : await runCheck(check, context);
    greeting ??= outcome.greeting;
    checks.push(outcome.result);
    options.onResult?.(outcome.result);
  }
  return { client: client.id, ok: checks.every(({ verdict }) => verdict !== 'fail'), greeting, checks };
}
