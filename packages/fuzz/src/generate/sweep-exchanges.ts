// Statuses, credentials, the delivery of a reply, and calls that follow one another.
import { type CaseCredentials, responseBytes } from '@parsec-conformance/cases';
import { isCore, isDiscovery, type OperationName } from '@parsec-conformance/codec';
import { type Call, type Plan, providers, type Wire } from '../plan/model.js';
import { withValue } from '../plan/shapes.js';
import { typicalCall, typicalPlan, typicalRefusal } from '../plan/typical.js';
import { fitted } from '../plan/validity.js';
import { headerRefusals, refusals, unknownFields, unknownStatuses } from './boundaries.js';
import { type Lazy, sweptNames } from './sweep-values.js';
import { answeredDifferently, cycle, fieldsOfKind, neighboursOf } from './values.js';

export const otherCredentials: CaseCredentials[] = [
  { type: 'none' },
  { type: 'unix_peer' },
  { type: 'jwt_svid', token: 'e30.e30.c2ln' },
];

// Past a counter of one byte.
const manyCalls = 260;

/** Each status in turn, then calls that show whether any of them left a mark on the client. */
function* statusSweep(call: Call, others: Call[]): Generator<Lazy<Plan>> {
  for (const [index, provider] of providers.entries()) {
    const after = others.filter(
      (other, at) => at % providers.length === index && !isDiscovery(other.operation),
    );
    // The provider of a client plays no part in a call to the core provider, so each takes a share.
    const share = refusals.filter((_, at) => !isCore(call.operation) || at % 2 === index % 2);
    const refused = share.map((status) => ({ ...call, status }));
    yield () => ({ ...typicalPlan(...refused, call, ...after), provider });
    yield () => ({ ...typicalPlan(call), provider });
  }
  yield () => typicalPlan(...unknownStatuses.map((status) => ({ ...call, status })), call);
  yield () =>
    typicalPlan(
      ...headerRefusals.map((status): Call => ({ ...call, status, wire: { as_ping: true } })),
      call,
    );
}

function* deliverySweep(call: Call, isFirst: boolean): Generator<Lazy<Plan>> {
  const { length } = responseBytes(call.operation, { status: 0, body: call.result }, {});
  const refusal = { ...call, status: typicalRefusal };
  const wires: Wire[] = [
    ...[[1], [33], [36], [37, 38], [length - 1]].map((split_at) => ({ split_at })),
    ...unknownFields.map((unknown_fields) => ({ unknown_fields })),
    ...(call.operation === 'ListOpcodes' ? [{ unpacked: true } as const] : []),
  ];
  for (const wire of wires) yield () => typicalPlan({ ...call, wire });
  for (const wire of [
    { cut_at: 0 },
    { cut_at: 20 },
    { cut_at: 36 },
    { cut_at: -1 },
    { garbled: true } as const,
  ])
    yield () => typicalPlan({ ...call, wire }, answeredDifferently(call), call);
  for (let offset = 1; isFirst && offset < length; offset += 1) {
    for (const one of [call, refusal]) {
      yield () => typicalPlan({ ...one, wire: { split_at: [offset] } });
      yield () => typicalPlan({ ...one, wire: { cut_at: offset } });
    }
  }
}

/** The same call again with another answer, and then with one argument changed as well. */
function* repeatSweep(call: Call): Generator<Lazy<Plan>> {
  const other = answeredDifferently(call);
  yield () => typicalPlan(call, other, call, { ...call, status: typicalRefusal }, other, call, call);
  for (const field of fieldsOfKind(
    call,
    'arguments',
    'bytes',
    'string',
    'bool',
    'uint32',
    'uint64',
    'enum',
  )) {
    for (const value of neighboursOf(field))
      yield () =>
        typicalPlan(call, answeredDifferently(fitted(withValue(call, field.path, value), field.path)), call);
  }
}

/** Each operation just before and just after each other one, with the same names and bytes. */
function pairSweep(call: Call, later: Call[]): Lazy<Plan>[] {
  return later
    .filter(({ operation }) => isDiscovery(operation) === isDiscovery(call.operation))
    .map((other) => () => typicalPlan(call, other, answeredDifferently(call)));
}

export function exchangeSweeps(operations: readonly OperationName[]): Lazy<Plan>[] {
  const calls = operations.map(typicalCall);
  const withBytes = calls.find((call) => fieldsOfKind(call, 'result', 'bytes').length > 0) ?? calls[0];
  const authenticated = calls.filter(({ operation }) => !isDiscovery(operation));
  const applications = authenticated.length > 0 ? sweptNames.filter((name) => name !== '') : [];
  return [
    ...calls.flatMap((call, index) => [
      ...statusSweep(call, calls),
      ...deliverySweep(call, call === withBytes),
      ...repeatSweep(call),
      ...pairSweep(call, calls.slice(index + 1)),
      ...otherCredentials.map((auth) => () => ({ ...typicalPlan(call, call), auth })),
    ]),
    ...applications.map((application, index) => (): Plan => ({
      ...typicalPlan(cycle(authenticated, index)),
      auth: { type: 'direct', application },
    })),
    ...calls
      .filter(
        (call) =>
          call === withBytes || call.operation === 'PsaSignHash' || call.operation === 'PsaGenerateRandom',
      )
      .map((call) => () => typicalPlan({ ...call, repeat: manyCalls })),
  ];
}
