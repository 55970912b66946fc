// Sends one request of a case to the real service, and checks the reply against the case.
import type { Case } from '@parsec-conformance/cases';
import {
  describeStatus,
  type Difference,
  differences,
  type Message,
  opcodeOf,
  statuses,
} from '@parsec-conformance/codec';
import { contradicted, type CaseVerdict, notCertifiable } from './certificate.js';
import { compareResults, type Comparison } from './compare-results.js';
import type { ServiceConnection } from './connection.js';
import type { CaseExchange } from './exchange.js';
import { type ExpectedReply, expectedReply, headerDifferences } from './expected-reply.js';
import { encodeExchangeRequest } from './corrupt-request.js';
import type { Capabilities } from './capabilities.js';

export interface ReplayContext {
  connection: ServiceConnection;
  capabilities: Capabilities;
  hints: NonNullable<Case['certify']>;
  /** Why the case's key could not be made, if the case allows for that. */
  missingKey?: string;
}

export function isSupported(
  { operation }: Pick<CaseExchange, 'operation'>,
  { opcodes }: Capabilities,
): boolean {
  return [...opcodes.values()].some((list) => list.includes(opcodeOf(operation)));
}

/** NotSupported is also the answer to a wrong provider, but that one comes before the body is read. */
async function wasParsed(exchange: CaseExchange, connection: ServiceConnection): Promise<boolean> {
  const { header } = await connection.send(encodeExchangeRequest(exchange, { body_bytes: 'ff' }));
  return header.status === statuses.DeserializingBodyFailed;
}

/** The verdict for a refusal that the case attributes to a bug in the service. */
export function knownBugFinding(
  status: number,
  { service_fault }: ReplayContext['hints'],
): CaseVerdict | undefined {
  const isKnown = service_fault && statuses[service_fault.status] === status;
  return isKnown ? notCertifiable('service_fault', service_fault.cause) : undefined;
}

/** The verdict for a service that says it cannot do what the case asks, if the case can be true all the same. */
async function unsupportedFinding(
  exchange: CaseExchange,
  status: number,
  context: ReplayContext,
): Promise<CaseVerdict | undefined> {
  const { operation } = exchange;
  const { connection, capabilities, hints, missingKey } = context;
  if (status === statuses.OpcodeDoesNotExist && !isSupported(exchange, capabilities))
    return notCertifiable('unknown_opcode', `The service has no opcode for ${operation}.`);
  if (missingKey !== undefined && (status === 0 || status === statuses.PsaErrorDoesNotExist))
    return notCertifiable('missing_algorithm', missingKey);
  if (status !== statuses.PsaErrorNotSupported || !(await wasParsed(exchange, connection))) return undefined;
  if (!isSupported(exchange, capabilities))
    return notCertifiable(
      'missing_operation',
      `The service read the request, and no provider has ${operation}.`,
    );
  return hints.may_be_unsupported
    ? notCertifiable('missing_algorithm', 'The service read the request, and answered PsaErrorNotSupported.')
    : undefined;
}

async function compare(
  exchange: CaseExchange,
  expected: ExpectedReply,
  reply: Message,
  context: ReplayContext,
): Promise<Comparison> {
  const exact = (found: Difference[]): Comparison => ({ method: 'exact', differences: found });
  const found = headerDifferences(expected.header, reply.header);
  if (found.length > 0) return exact(found);
  if (reply.unreadable_body)
    return exact([{ path: 'body', expected: 'protobuf', actual: reply.unreadable_body.problem }]);
  if (reply.header.status !== 0) return exact(differences(expected.result, reply.body, 'body'));
  if (!expected.result || exchange.isUndeployable) return exact([]);
  return compareResults(exchange, expected.result, reply.body ?? {}, context.connection);
}

function isAccepted({ header }: Message, { real_status = [] }: ReplayContext['hints']): boolean {
  return header.status === 0 || [real_status].flat().some((name) => statuses[name] === header.status);
}

export async function replayExchange(exchange: CaseExchange, context: ReplayContext): Promise<CaseVerdict> {
  const { connection, hints } = context;
  const expected = expectedReply(exchange);
  const corruption = expected.header.status === 0 ? undefined : hints.provoke;
  const reply = await connection.send(encodeExchangeRequest(exchange, corruption));
  const { method, differences: found } = await compare(exchange, expected, reply, context);

  if (found.length > 0) {
    const { status } = reply.header;
    const explained = knownBugFinding(status, hints) ?? (await unsupportedFinding(exchange, status, context));
    if (explained) return explained;
    const isStatusOrBody = found.every(({ path }) => path === 'header.status' || path.startsWith('body'));
    if (hints.invented === undefined || !isStatusOrBody || !isAccepted(reply, hints))
      return contradicted(`The service answers ${exchange.operation} differently.`, found);
  }
  // Even if nothing differs: the invented part may be in a field that is not compared.
  if (hints.invented !== undefined)
    return notCertifiable('invented_reply', `The reply simulates ${hints.invented}.`);
  if (corruption) {
    const { status } = (await connection.send(encodeExchangeRequest(exchange))).header;
    const refusal = `The service answers the request with ${describeStatus(status)} even when it is not corrupted.`;
    if (status !== 0) return (await unsupportedFinding(exchange, status, context)) ?? contradicted(refusal);
  }
  return expected.alterations.length > 0
    ? notCertifiable('altered_reply', `The reply is altered: ${expected.alterations.join(', and ')}.`)
    : { verdict: 'certified', method };
}
