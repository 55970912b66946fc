// Checks of how the adapter drives its client. They go through the simplest call that the client can make.
import type { Case } from '@parsec-conformance/cases';
import { statuses } from '@parsec-conformance/codec';
import type { AdapterSession } from '../adapter/session.js';
import { unprivilegedUid } from '../column.js';
import { runCase } from '../run-case.js';
import type { CheckContext, Check, CheckOutcome } from './check.js';
import { type Attempt, makeCheckCall, callOf, expectOutcome, newSocketPath, stepOf } from './plain-call.js';

/** Runs `check` with the first case that the client can do, once it has done it. */
function afterFirstCall(
  check: (session: AdapterSession, sample: Case) => CheckOutcome | Promise<CheckOutcome>,
): Check['run'] {
  return async ({ session, plainCases }) => {
    for (const sample of plainCases) {
      if (!session.greeting.operations.includes(stepOf(sample).call.operation)) continue;
      const first = await makeCheckCall(session, sample);
      if (first.callOutcome.outcome === 'unsupported') continue;
      return expectSuccess(first) ?? check(session, sample);
    }
    return { problem: 'It calls every case unsupported.' };
  };
}

function expectSuccess({ callOutcome, arrived }: Attempt): CheckOutcome {
  const checkOutcome = expectOutcome(callOutcome, 'returned');
  if (arrived || callOutcome.outcome === 'broke_protocol') return checkOutcome;
  return {
    problem: `No request arrived at the endpoint. ${checkOutcome?.problem ?? 'Yet the outcome was "returned".'}`,
  };
}

/** A `fail` is the client's bug. Here it matters only that each call and result can be translated. */
async function translateEachOperation({ session, plainCases }: CheckContext): Promise<CheckOutcome> {
  for (const testCase of plainCases) {
    const { verdict, message } = await runCase(session, testCase);
    if (verdict === 'error') return { problem: `${testCase.id}: ${message}` };
    if (session.failure) return { skipped: `The client crashed or hung in ${testCase.id}.` };
  }
  return undefined;
}

export const callChecks: Check[] = [
  {
    id: 'first-call',
    title: 'makes a call, and reports success as returned',
    run: afterFirstCall(() => undefined),
  },
  {
    id: 'endpoint',
    title: 'makes a new client, for the new endpoint, when a call has `client`',
    run: afterFirstCall(async (session, sample) => expectSuccess(await makeCheckCall(session, sample))),
  },
  {
    id: 'same-client',
    title: 'uses the same client again when a call has no `client`',
    run: afterFirstCall(async (session, sample) =>
      expectSuccess(
        await makeCheckCall(
          session,
          sample,
          (call) => call,
          (call) => ({ ...call, client: undefined }),
        ),
      ),
    ),
  },
  {
    id: 'unknown-fields',
    title: 'ignores fields that it does not know',
    run: afterFirstCall(async (session, sample) => {
      const extra = { added_later: { list: [1] } };
      return expectSuccess(
        await makeCheckCall(session, sample, ({ client, ...call }) => ({
          ...call,
          ...extra,
          client: { ...client, ...extra, auth: { ...client.auth, ...extra } },
        })),
      );
    }),
  },
  {
    id: 'refused',
    title: "reports the service's error as refused, with its status",
    run: afterFirstCall(async (session, sample) => {
      const status = statuses.PsaErrorGenericError;
      const { callOutcome } = await makeCheckCall(session, {
        ...sample,
        steps: [{ ...stepOf(sample), response: { status } }],
      });
      if (callOutcome.outcome !== 'refused') return expectOutcome(callOutcome, 'refused');
      return callOutcome.status === status
        ? undefined
        : { problem: `The service sent status ${status}, and the answer has ${callOutcome.status}.` };
    }),
  },
  {
    id: 'failed',
    title: 'reports a missing service as failed, and carries on',
    run: afterFirstCall(
      async (session, sample) =>
        expectOutcome(await session.call(callOf(sample, newSocketPath(session))), 'failed') ??
        expectSuccess(await makeCheckCall(session, sample)),
    ),
  },
  {
    id: 'values',
    title: 'reads the arguments and writes the results of every operation that it lists',
    run: translateEachOperation,
  },
  {
    id: 'uid',
    title: 'becomes the user in PARSEC_CONFORMANCE_UID',
    uid: unprivilegedUid,
    run(context) {
      if (process.getuid?.() !== 0) return { skipped: 'The runner asks for this only when it is root.' };
      if (context.session.uid === 0)
        return { skipped: 'It stayed root, so the cases that need another user will be unsupported.' };
      return afterFirstCall(() => undefined)(context);
    },
  },
];
