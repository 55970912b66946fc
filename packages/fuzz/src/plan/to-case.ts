// Turns a plan into an ordinary case, by working out what the client owes at each call.
import {
  type Case,
  type ClientSetup,
  discoveryCredentials,
  type ExpectedOutcome,
  type Response,
  responseBytes,
  type Step,
} from '@parsec-conformance/cases';
import { encodeBody, isCore, isDiscovery, statuses, statusName } from '@parsec-conformance/codec';
import { isNewer, requestChoices, resultChoices } from './choices.js';
import { type Call, type Plan, tpm } from './model.js';
import { isAttestation, providerEntry } from './typical.js';
import { mustBeReturned, mustBeSent } from './validity.js';

// A field of bytes that announces more than there is.
export const garbledBody = '0a7f';
export const interruptibleBytes = 600_000;
const statusesMissingFromBook: number[] = [statuses.DeprecatedPrimitive, statuses.PsaErrorDataInvalid];

const isGarbled = ({ wire, status, result }: Call): boolean =>
  // A client need not read the body of an operation that returns nothing.
  Boolean(wire?.garbled) && status === 0 && Object.keys(result).length > 0;

function responseOf(call: Call): Response {
  const { status, result, wire = {} } = call;
  if (status !== 0) return { status, header: wire.as_ping && { opcode: 1, provider: 0 } };
  if (isGarbled(call)) return { status, body_bytes: garbledBody };
  return { status, body: result, body_bytes: wire.unknown_fields, lists: wire.unpacked && 'unpacked' };
}

function outcomeOf(call: Call): ExpectedOutcome[] {
  const { status } = call;
  if (status !== 0) return statusName(status) ? [{ status }] : [{ status }, { error: 'without_status' }];
  const results = resultChoices(call).map((result) => ({ result }));
  return mustBeReturned(call) ? results : [...results, { error: 'any' }];
}

function hasUsableCredentials({ auth }: Plan): boolean {
  if (auth.type !== 'direct') return auth.type !== 'none';
  return auth.application !== '' && Buffer.byteLength(auth.application) <= 0xffff;
}

/** A shorter request may fit in the socket's buffer, and a bug would then show only now and then. */
function withHangUp(step: Step, stop_at: number): Step {
  const { call, response } = step;
  if (encodeBody(call.operation, 'request', call.arguments).length < interruptibleBytes) return step;
  const { status } = response;
  const reading = { stop_at };
  return status === 0
    ? { ...step, reading, delivery: { cut_at: 0 }, outcome: [{ error: 'any' }] }
    : { ...step, reading, delivery: {}, outcome: [{ status }, { error: 'without_status' }] };
}

function stepOf(call: Call, client: ClientSetup, plan: Plan, gapMs: number | undefined): Step {
  const { operation, wire = {}, repeat = 1 } = call;
  const response = responseOf(call);
  const isCut = wire.cut_at !== undefined && wire.cut_at < responseBytes(operation, response, {}).length;
  const isSplit = wire.split_at !== undefined || wire.piece_bytes !== undefined;
  // Only the TPM attests, so a client may send that there whatever its provider is.
  const mayGoToTpm = isAttestation(operation) && plan.provider !== tpm;
  const lacksCredentials = !hasUsableCredentials(plan) && !isDiscovery(operation);
  const step: Step = {
    call: { operation, arguments: call.arguments },
    request: {
      sent: mustBeSent(call) && !mayGoToTpm && !lacksCredentials ? 'always' : 'optional',
      provider: isCore(operation) ? [0] : [plan.provider, ...(mayGoToTpm ? [tpm] : [])],
      auth: isDiscovery(operation) ? discoveryCredentials(client) : [plan.auth],
      header: {},
      body: requestChoices(call),
    },
    response,
    delivery: {
      split_at: wire.split_at,
      piece_bytes: wire.piece_bytes,
      gap_ms: isSplit ? gapMs : undefined,
      cut_at: isCut ? wire.cut_at : undefined,
    },
    outcome: isCut || isGarbled(call) ? [{ error: 'any' }] : outcomeOf(call),
    repeat,
  };
  return wire.hang_up_at === undefined ? step : withHangUp(step, wire.hang_up_at);
}

/** Whether a failure could be one that the book does not clearly forbid, by the levels of docs/suite.md. */
function isOnlyRecommended({ otherProviders, calls }: Plan): boolean {
  const listsNewer = ({ status, result }: Call): boolean =>
    status === 0 &&
    ['providers', 'authenticators'].some((list) =>
      (result[list] as [] | undefined)?.some((item) => isNewer(list, item)),
    );
  return (
    otherProviders !== undefined ||
    calls.some((call) => statusesMissingFromBook.includes(call.status) || listsNewer(call)) ||
    calls
      .slice(0, -1)
      .some(
        ({ operation, wire }) =>
          isDiscovery(operation) || (wire?.cut_at ?? wire?.hang_up_at ?? wire?.garbled) !== undefined,
      )
  );
}

/** `gapMs` is the wait between the pieces of a reply, if it is not to be the usual one. */
export function caseOf(plan: Plan, gapMs?: number): Case {
  const { provider, otherProviders, auth, calls } = plan;
  const client: ClientSetup = {
    provider: otherProviders ? 'auto' : provider,
    auth,
    endpoint: 'unix:<socket>',
  };
  const listed = otherProviders && [provider, ...otherProviders, 0].map(providerEntry);
  const steps = calls.map((call) => stepOf(call, client, plan, gapMs));
  // A client that has been told what the service has may refuse whatever else it is asked for.
  const told = calls.findIndex(({ operation, status }) => isDiscovery(operation) && status === 0);
  for (const [index, { call, request }] of steps.entries()) {
    if (told >= 0 && index > told && call.operation !== calls[told]?.operation) request.sent = 'optional';
  }
  return {
    id: 'fuzz/generated',
    topic: 'fuzz',
    title: 'A generated case',
    level: isOnlyRecommended(plan) ? 'recommended' : 'required',
    rule: 'A client sends what its caller gave it, and reports what the service answered to that very request.',
    origin: 'generated',
    client,
    discovery: listed ? { ListProviders: { status: 0, body: { providers: listed } } } : {},
    steps,
  };
}
