import { join } from 'node:path';
import {
  type Case,
  clientAt,
  type ClientSetup,
  defaultPauseMs,
  type Step,
  substituteOperations,
} from '@parsec-conformance/cases';
import type { Difference } from '@parsec-conformance/codec';
import { concurrentCall, concurrentOutcomes } from './adapter/concurrent.js';
import type { Call } from './adapter/protocol.js';
import { type AdapterSession, type CallOutcome, hangMs } from './adapter/session.js';
import { Watchdog } from './adapter/watchdog.js';
import { unsupportedSetup } from './case-needs.js';
import { judgeConcurrent } from './judge/concurrent.js';
import { judge, type Judgement } from './judge/judge.js';
import { CaseServer, workloadApiPathOf } from './case-server.js';
import { holdMs } from './reply-order.js';

/** The longest that a step keeps its client waiting on purpose, with nothing on the wire. */
function silenceMs({ delivery, reading, outcome }: Step, { client }: Case): number {
  // A call that has to return gets its reply before its timeout.
  const timeoutMs = outcome.every((one) => 'result' in one) ? 0 : (client.timeout_ms ?? 0);
  const pauseMs = reading?.pause_at ? (reading.pause_ms ?? defaultPauseMs) : 0;
  return Math.max(pauseMs, delivery.delay_ms ?? 0, delivery.gap_ms ?? 0, Math.min(timeoutMs, hangMs));
}

export function deliberateWaitMs(testCase: Case): number {
  const heldMs = testCase.concurrent ? holdMs : 0;
  return testCase.steps.reduce((sum, step) => sum + step.repeat * silenceMs(step, testCase), heldMs);
}

// Go allocates as much memory as a header announces, and takes seconds over it only when it has to clear that memory.
const allocationMsPerGiB = 15_000;

/** How long a client may take over a step, after the mock's last activity, before it counts as a hang. */
function hangTimeoutMs(step: Step, testCase: Case): number {
  const { timeout_ms = 0, max_response_bytes = Infinity } = testCase.client;
  const allocated = Math.min(Number(step.response.header?.content_length ?? 0), max_response_bytes);
  const allocationMs = Math.floor((allocated / 2 ** 30) * allocationMsPerGiB);
  return hangMs + Math.max(silenceMs(step, testCase), timeout_ms) + allocationMs;
}

function setupOf(client: ClientSetup, socketPath: string): Call['client'] {
  const { endpoint, provider, auth, timeout_ms, max_response_bytes, workload_api } = client;
  const agent = workload_api === 'served' ? { endpoint: `unix://${workloadApiPathOf(socketPath)}` } : {};
  return {
    endpoint: endpoint.replaceAll('<socket>', socketPath),
    provider,
    auth,
    timeout_ms,
    max_response_bytes,
    // The token is the Workload API's to give, so the adapter never sees it.
    ...(workload_api && { auth: { ...auth, token: undefined }, workload_api: agent }),
  };
}

async function leakedConnections(server: CaseServer, allowed: number | undefined): Promise<Difference[]> {
  if (allowed === undefined) return [];
  const open = await server.openConnections(allowed);
  return open > allowed
    ? [{ path: 'connections', expected: `at most ${allowed} left open`, actual: String(open) }]
    : [];
}

function withOutput(judgement: Judgement, session: AdapterSession, endings: CallOutcome[]): Judgement {
  const isAbrupt = endings.some(({ outcome }) => ['crashed', 'hung', 'panicked'].includes(outcome));
  if (judgement.evidence && isAbrupt) judgement.evidence.output = session.output();
  return judgement;
}

async function runConcurrently(
  session: AdapterSession,
  testCase: Case,
  server: CaseServer,
  socketPath: string,
): Promise<Judgement> {
  const { steps } = testCase;
  const watchdog = new Watchdog(Math.max(...steps.map((step) => hangTimeoutMs(step, testCase))));
  server.begin(steps[0] as Step, () => watchdog.feed());
  const whole = await session.call(
    { client: setupOf(testCase.client, socketPath), ...concurrentCall(steps) },
    watchdog,
  );
  const endings = concurrentOutcomes(whole, steps.length);
  const traffic = await server.traffic();
  const otherDifferences = await leakedConnections(server, testCase.max_open_connections);
  const judgement = judgeConcurrent(testCase, { uid: session.uid, traffic, endings, otherDifferences });
  return withOutput(judgement, session, endings);
}

async function runSteps(
  session: AdapterSession,
  testCase: Case,
  server: CaseServer,
  socketPath: string,
): Promise<Judgement> {
  const calls = testCase.steps.flatMap((step) => Array<Step>(step.repeat).fill(step));
  let hasClient = false;
  for (const [index, step] of calls.entries()) {
    await server.setOutage(step.service);
    const watchdog = new Watchdog(hangTimeoutMs(step, testCase));
    server.begin(step, () => watchdog.feed());
    const client = clientAt(testCase, step);
    const setup = hasClient
      ? { change: step.change && { ...step.change } }
      : { client: setupOf(client, socketPath) };
    // Making a client may fail while the service is away, so it is made again until the service has been there.
    hasClient ||= !step.service;
    const ending = await session.call({ ...setup, ...step.call }, watchdog);
    const traffic = await server.traffic();
    const isLast = index === calls.length - 1;
    const otherDifferences = isLast ? await leakedConnections(server, testCase.max_open_connections) : [];

    const judgement = judge({
      step,
      client,
      uid: session.uid,
      traffic,
      ending,
      otherDifferences,
    });
    if (judgement.verdict === 'pass') continue;
    withOutput(judgement, session, [ending]);
    const namesCall = calls.length > 1 && judgement.verdict === 'fail';
    return namesCall ? { ...judgement, message: `call ${index + 1}: ${judgement.message}` } : judgement;
  }
  return { verdict: 'pass' };
}

async function runOnOwnSocket(session: AdapterSession, testCase: Case): Promise<Judgement> {
  // A late request from an earlier case then cannot be blamed on this one.
  const socketPath = join(session.socketFolder, `${session.lastCallId + 1}.sock`);
  const server = new CaseServer(testCase);
  try {
    await server.open(socketPath);
    return await (testCase.concurrent ? runConcurrently : runSteps)(session, testCase, server, socketPath);
  } finally {
    await server.close();
  }
}

/** Runs one case on an adapter that is ready for a call, with substitutes for operations that its client lacks. */
export async function runCase(session: AdapterSession, written: Case): Promise<Judgement> {
  const substitution = substituteOperations(written, session.greeting.operations);
  if ('missing' in substitution) {
    return { verdict: 'unsupported', message: `The client has no ${substitution.missing}.` };
  }
  const { testCase, substitutes } = substitution;
  const reason = unsupportedSetup(session, testCase);
  if (reason) return { verdict: 'unsupported', message: reason };
  const judgement = await runOnOwnSocket(session, testCase);
  return substitutes ? { ...judgement, substitutes } : judgement;
}
