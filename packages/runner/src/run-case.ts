import { join } from 'node:path';
import { type Case, type Step, substituteOperations } from '@parsec-conformance/cases';
import type { Difference } from '@parsec-conformance/codec';
import type { Call } from './adapter/protocol.js';
import { type AdapterSession, hangMs } from './adapter/session.js';
import { Watchdog } from './adapter/watchdog.js';
import { judge, type Judgement } from './judge/judge.js';
import { CaseServer } from './case-server.js';

/** The longest that a step keeps its client waiting on purpose, with nothing on the wire. */
function silenceMs({ delivery }: Step, { client }: Case): number {
  return Math.max(delivery.delay_ms ?? 0, delivery.gap_ms ?? 0, Math.min(client.timeout_ms ?? 0, hangMs));
}

export function deliberateWaitMs(testCase: Case): number {
  return testCase.steps.reduce((sum, step) => sum + step.repeat * silenceMs(step, testCase), 0);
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

function setupOf({ client }: Case, socketPath: string): Call['client'] {
  const { endpoint, provider, auth, timeout_ms, max_response_bytes } = client;
  return {
    endpoint: endpoint.replaceAll('<socket>', socketPath),
    provider,
    auth,
    timeout_ms,
    max_response_bytes,
  };
}

async function leakedConnections(server: CaseServer, allowed: number | undefined): Promise<Difference[]> {
  if (allowed === undefined) return [];
  const open = await server.openConnections(allowed);
  return open > allowed
    ? [{ path: 'connections', expected: `at most ${allowed} left open`, actual: String(open) }]
    : [];
}

async function runSteps(
  session: AdapterSession,
  testCase: Case,
  server: CaseServer,
  socketPath: string,
): Promise<Judgement> {
  const calls = testCase.steps.flatMap((step) => Array<Step>(step.repeat).fill(step));
  for (const [index, step] of calls.entries()) {
    const watchdog = new Watchdog(hangTimeoutMs(step, testCase));
    server.begin(step, () => watchdog.feed());
    const client = index === 0 ? setupOf(testCase, socketPath) : undefined;
    const ending = await session.call({ client, ...step.call }, watchdog);
    const traffic = await server.traffic();
    const isLast = index === calls.length - 1;
    const otherDifferences = isLast ? await leakedConnections(server, testCase.max_open_connections) : [];

    const judgement = judge({
      step,
      client: testCase.client,
      uid: session.uid,
      traffic,
      ending,
      otherDifferences,
    });
    if (judgement.verdict === 'pass') continue;
    if (judgement.evidence && ['crashed', 'hung', 'panicked'].includes(ending.outcome)) {
      judgement.evidence.output = session.output();
    }
    const namesCall = calls.length > 1 && judgement.verdict === 'fail';
    return namesCall ? { ...judgement, message: `call ${index + 1}: ${judgement.message}` } : judgement;
  }
  return { verdict: 'pass' };
}

/** Why the adapter cannot set its client up as the case asks, if it cannot. */
function unsupportedSetup(session: AdapterSession, { topic, client }: Case): string | undefined {
  const testsEndpoint = topic === 'endpoint' || client.endpoint !== 'unix:<socket>';
  if (testsEndpoint && session.greeting.passes_endpoint) {
    return 'The adapter passes the endpoint to its client, so PARSEC_SERVICE_ENDPOINT is not tested.';
  }
  if (client.unprivileged && session.uid === 0) {
    return 'The adapter runs as root and did not become another user.';
  }
  return undefined;
}

async function runOnOwnSocket(session: AdapterSession, testCase: Case): Promise<Judgement> {
  // A late request from an earlier case then cannot be blamed on this one.
  const socketPath = join(session.socketFolder, `${session.lastCallId + 1}.sock`);
  const server = new CaseServer(testCase);
  await server.open(socketPath);
  try {
    return await runSteps(session, testCase, server, socketPath);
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
