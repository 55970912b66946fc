import { join } from 'node:path';
import type { Case, Step } from '@parsec-conformance/cases';
import type { Call } from '../adapter/protocol.js';
import type { AdapterSession, CallOutcome } from '../adapter/session.js';
import { describeOutcome } from '../judge/outcome.js';
import { CaseServer } from '../case-server.js';

type FirstCall = Call & Required<Pick<Call, 'client'>>;

export function stepOf(testCase: Case): Step {
  return testCase.steps[0] as Step;
}

function isPlain({ steps, client }: Case): boolean {
  const [{ reading, request, response, delivery, outcome }] = steps as [Step];
  const specialSettings: unknown[] = [
    client.timeout_ms,
    client.max_response_bytes,
    client.unprivileged,
    client.workload_api,
    reading,
    response.header,
    response.header_extension,
    response.body_bytes,
    ...(Object.values(delivery) as unknown[]),
  ];
  return (
    steps.length === 1 &&
    client.provider !== 'auto' &&
    client.auth.type !== 'auto' &&
    client.endpoint === 'unix:<socket>' &&
    specialSettings.every((setting) => setting === undefined) &&
    request.sent === 'always' &&
    response.status === 0 &&
    outcome.every((choice) => 'result' in choice)
  );
}

/** The cases that ask least of a client, so that what goes wrong in them is likely to be its adapter's fault. */
export function plainCasesIn(cases: Case[]): Case[] {
  const isPing = (testCase: Case): number => Number(stepOf(testCase).call.operation === 'Ping');
  return cases.filter(isPlain).sort((a, b) => isPing(b) - isPing(a));
}

export function callOf(testCase: Case, socketPath: string): FirstCall {
  const { provider, auth } = testCase.client;
  return { client: { endpoint: `unix:${socketPath}`, provider, auth }, ...stepOf(testCase).call };
}

export function newSocketPath(session: AdapterSession): string {
  return join(session.socketFolder, `check-${session.lastCallId + 1}.sock`);
}

export interface Attempt {
  callOutcome: CallOutcome;
  /** Whether the request arrived at this attempt's socket. */
  arrived: boolean;
}

/** Makes the case's call once for each of `edits`, all against one new mock. Tells how the last one went. */
export async function makeCheckCall(
  session: AdapterSession,
  testCase: Case,
  ...edits: ((call: FirstCall) => Call)[]
): Promise<Attempt> {
  const socketPath = newSocketPath(session);
  const server = new CaseServer(testCase);
  await server.open(socketPath);
  const play = async (call: Call): Promise<Attempt> => {
    server.begin(stepOf(testCase), () => undefined);
    const callOutcome = await session.call(call);
    return { callOutcome, arrived: (await server.traffic()).arrivals.some(({ role }) => role === 'call') };
  };
  try {
    const call = callOf(testCase, socketPath);
    const [first = call, ...later] = edits.map((edit) => edit(call));
    let last = await play(first);
    for (const next of later) last = await play(next);
    return last;
  } finally {
    await server.close();
  }
}

export function expectOutcome(
  callOutcome: CallOutcome,
  outcome: CallOutcome['outcome'],
): { problem: string } | undefined {
  if (callOutcome.outcome === outcome) return undefined;
  if (callOutcome.outcome === 'broke_protocol') return { problem: `The adapter ${callOutcome.message}.` };
  return { problem: `Expected "${outcome}", got "${callOutcome.outcome}": ${describeOutcome(callOutcome)}` };
}
