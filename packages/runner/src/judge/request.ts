import {
  credentialsToAuth,
  type ClientSetup,
  discoveryCredentials,
  type ExpectedRequest,
  type Step,
} from '@parsec-conformance/cases';
import {
  type Difference,
  differences,
  type Header,
  type Message,
  opcodeOf,
  showValue,
} from '@parsec-conformance/codec';
import type { Arrival, Traffic } from '../case-server.js';

// What the service requires. It lets flags, session and status be anything, and so do we.
const validHeader = {
  header_size: 30,
  major_version_number: 1,
  minor_version_number: 0,
  content_type: 0,
  accept_type: 0,
  reserved: 0,
};

/** Nothing if any choice matches; else how `actual` differs from the nearest one. */
export function fromNearest(choices: readonly unknown[], actual: unknown, path: string): Difference[] {
  const [nearest = []] = choices
    .map((choice) => differences(choice, actual, path))
    .sort((a, b) => a.length - b.length);
  return nearest;
}

function headerDifferences(
  header: Header,
  expected: Pick<ExpectedRequest, 'header' | 'provider'>,
): Difference[] {
  const fields = Object.entries({ ...validHeader, ...expected.header })
    .filter(([name, value]) => value !== header[name as keyof Header])
    .flatMap(([name, value]) =>
      differences(String(value), String(header[name as keyof Header]), `header.${name}`),
    );
  return [...fields, ...fromNearest(expected.provider, header.provider, 'header.provider')];
}

function envelopeDifferences(
  message: Message,
  expected: Omit<ExpectedRequest, 'sent' | 'body'>,
  uid: number,
): Difference[] {
  const auths = expected.auth.map((credentials) => credentialsToAuth(credentials, uid));
  const sameType = auths.filter(({ type }) => type === message.auth?.type);
  const auth =
    sameType.length > 0
      ? fromNearest(sameType, message.auth, 'auth')
      : [{ path: 'auth', expected: auths.map(showValue).join(' or '), actual: showValue(message.auth) }];
  return [...headerDifferences(message.header, expected), ...auth];
}

function bodyDifferences({ body, unreadable_body }: Message, choices: readonly unknown[]): Difference[] {
  if (unreadable_body)
    return [
      { path: 'body', expected: 'valid protobuf', actual: `bytes that are ${unreadable_body.problem}` },
    ];
  return fromNearest(choices, body, 'body');
}

function arrivalDifferences(
  { role, message, isPartial }: Arrival,
  { call, request }: Step,
  client: ClientSetup,
  uid: number,
): Difference[] {
  switch (role) {
    case 'call':
      if (request.sent === 'never') return [{ path: 'request', expected: 'none', actual: call.operation }];
      if (isPartial) return headerDifferences(message.header, request);
      return [...envelopeDifferences(message, request, uid), ...bodyDifferences(message, request.body)];
    case 'discovery': {
      const usual = { provider: [0], auth: discoveryCredentials(client), header: {} };
      const found = [...envelopeDifferences(message, usual, uid), ...bodyDifferences(message, [])];
      return found.map((difference) => ({ ...difference, path: `${message.operation}.${difference.path}` }));
    }
    case 'unexpected': {
      const actual = `${message.header.opcode} (${message.operation ?? 'no operation'})`;
      return [{ path: 'header.opcode', expected: `${opcodeOf(call.operation)} (${call.operation})`, actual }];
    }
  }
}

/** The arrival that best shows what the client sent for the call. */
export function callArrival({ arrivals }: Traffic, { call }: Step): Arrival | undefined {
  return (
    arrivals.find(({ role }) => role === 'unexpected') ??
    arrivals.find(({ role }) => role === 'call') ??
    arrivals.find(({ message }) => message.operation === call.operation)
  );
}

function countDifferences(traffic: Traffic, step: Step, returned: boolean): Difference[] {
  const { call, request, outcome } = step;
  const count = traffic.arrivals.filter(({ role }) => role === 'call').length;
  const mustSucceed = outcome.every((choice) => 'result' in choice);
  // Trying again after a failure is the client's choice; repeating what has succeeded may do it twice.
  if (count > 1 && mustSucceed && !isRepeatable(step)) {
    return [{ path: 'request', expected: `${call.operation} once`, actual: `it ${count} times` }];
  }
  const isRequired = request.sent === 'always' || (request.sent === 'optional' && returned);
  if (count > 0 || !isRequired || traffic.strays.length > 0) return [];
  const instead = callArrival(traffic, step);
  if (instead?.role === 'unexpected') return [];
  return instead
    ? bodyDifferences(instead.message, request.body)
    : [{ path: 'request', expected: call.operation, actual: 'none' }];
}

function isRepeatable({ call }: Step): boolean {
  return call.operation === 'Ping' || call.operation.startsWith('List');
}

/** Everything that is wrong with what the client sent during one step. */
export function requestDifferences(
  traffic: Traffic,
  step: Step,
  caller: { client: ClientSetup; uid: number; returned: boolean },
): Difference[] {
  const found = [
    ...traffic.strays.map(({ bytes, problem }) => ({
      path: 'request',
      expected: 'whole frames',
      actual: `${bytes.length} stray bytes (${problem})`,
    })),
    ...traffic.arrivals.flatMap((arrival) => arrivalDifferences(arrival, step, caller.client, caller.uid)),
    ...countDifferences(traffic, step, caller.returned),
  ];
  return [...new Map(found.map((difference) => [JSON.stringify(difference), difference])).values()];
}
