// Sends one request of a case to the real service, and judges the case by the answer.
import type { Case } from 'parsec-conformance/cases';
import {
  describeStatus,
  type Difference,
  differences,
  type Message,
  opcodeOf,
  statuses,
} from 'parsec-conformance/codec';
import { contradicted, type Finding, notCertifiable } from './certificate.js';
import { compareResults, type Comparison } from './compare.js';
import type { Connection } from './connection.js';
import type { Exchange } from './plan.js';
import { type Claim, claimOf, headerDifferences } from './reply.js';
import { requestOf } from './spoil.js';
import type { Survey } from './survey.js';

export interface Setting {
  connection: Connection;
  survey: Survey;
  hints: NonNullable<Case['certify']>;
  /** Why the case's key could not be made, if the case allows for that. */
  missingKey?: string;
}

export function isOffered({ operation }: Pick<Exchange, 'operation'>, { opcodes }: Survey): boolean {
  return [...opcodes.values()].some((list) => list.includes(opcodeOf(operation)));
}

/** NotSupported is also the answer to a wrong provider, but that one comes before the body is read. */
async function wasParsed(exchange: Exchange, connection: Connection): Promise<boolean> {
  const { header } = await connection.send(requestOf(exchange, { body_bytes: 'ff' }));
  return header.status === statuses.DeserializingBodyFailed;
}

/** The finding for a refusal that the case puts down to a bug in the service. */
export function knownFault(status: number, { service_fault }: Setting['hints']): Finding | undefined {
  const isKnown = service_fault && statuses[service_fault.status] === status;
  return isKnown ? notCertifiable('service_fault', service_fault.cause) : undefined;
}

/** The finding for a service that says it cannot do what the case asks, if the case can be true all the same. */
async function excuse(exchange: Exchange, status: number, setting: Setting): Promise<Finding | undefined> {
  const { operation } = exchange;
  const { connection, survey, hints, missingKey } = setting;
  if (status === statuses.OpcodeDoesNotExist && !isOffered(exchange, survey))
    return notCertifiable('unknown_opcode', `The service has no opcode for ${operation}.`);
  if (missingKey !== undefined && (status === 0 || status === statuses.PsaErrorDoesNotExist))
    return notCertifiable('missing_algorithm', missingKey);
  if (status !== statuses.PsaErrorNotSupported || !(await wasParsed(exchange, connection))) return undefined;
  if (!isOffered(exchange, survey))
    return notCertifiable(
      'missing_operation',
      `The service read the request, and no provider has ${operation}.`,
    );
  return hints.may_be_unsupported
    ? notCertifiable('missing_algorithm', 'The service read the request, and answered PsaErrorNotSupported.')
    : undefined;
}

async function compare(
  exchange: Exchange,
  claim: Claim,
  reply: Message,
  setting: Setting,
): Promise<Comparison> {
  const exact = (found: Difference[]): Comparison => ({ method: 'exact', differences: found });
  const found = headerDifferences(claim.header, reply.header);
  if (found.length > 0) return exact(found);
  if (reply.unreadable_body)
    return exact([{ path: 'body', expected: 'protobuf', actual: reply.unreadable_body.problem }]);
  if (reply.header.status !== 0) return exact(differences(claim.result, reply.body, 'body'));
  if (!claim.result || exchange.isUndeployable) return exact([]);
  return compareResults(exchange, claim.result, reply.body ?? {}, setting.connection);
}

function isTaken({ header }: Message, { real_status = [] }: Setting['hints']): boolean {
  return header.status === 0 || [real_status].flat().some((name) => statuses[name] === header.status);
}

export async function replayExchange(exchange: Exchange, setting: Setting): Promise<Finding> {
  const { connection, hints } = setting;
  const claim = claimOf(exchange);
  const provocation = claim.header.status === 0 ? undefined : hints.provoke;
  const reply = await connection.send(requestOf(exchange, provocation));
  const { method, differences: found } = await compare(exchange, claim, reply, setting);

  if (found.length > 0) {
    const { status } = reply.header;
    const excused = knownFault(status, hints) ?? (await excuse(exchange, status, setting));
    if (excused) return excused;
    const isInventable = found.every(({ path }) => path === 'header.status' || path.startsWith('body'));
    if (hints.invented === undefined || !isInventable || !isTaken(reply, hints))
      return contradicted(`The service answers ${exchange.operation} otherwise.`, found);
  }
  // Even if nothing differs: the invention may lie in a field that is not compared.
  if (hints.invented !== undefined) return notCertifiable('invented_reply', `It imagines ${hints.invented}.`);
  if (provocation) {
    const { status } = (await connection.send(requestOf(exchange))).header;
    const refusal = `The service answers the request with ${describeStatus(status)} before it is spoiled.`;
    if (status !== 0) return (await excuse(exchange, status, setting)) ?? contradicted(refusal);
  }
  return claim.alterations.length > 0
    ? notCertifiable('altered_reply', `The reply is altered: ${claim.alterations.join(', and ')}.`)
    : { verdict: 'certified', method };
}
