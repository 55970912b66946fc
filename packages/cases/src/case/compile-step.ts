import {
  type Body,
  type Direction,
  encodeHeader,
  type HeaderInput,
  isCore,
  isDiscovery,
  normalizeBody,
  type OperationName,
  statuses,
  type StatusName,
  toHex,
} from 'parsec-conformance/codec';
import type { YamlDocument } from '../yaml/read.js';
import { errorAt, within } from '../yaml/validate.js';
import type { Generators } from './generators.js';
import type { ClientSetup, Credentials, ExpectedOutcome, ExpectedRequest, Response, Step } from './model.js';
import type { WrittenOutcome, WrittenResponse, WrittenStep } from './schema.js';

/** Where a part of a case was written, for error messages. */
export interface Place {
  document: YamlDocument;
  generators: Generators;
  path: readonly PropertyKey[];
}

export function below(place: Place, ...path: PropertyKey[]): Place {
  return { ...place, path: [...place.path, ...path] };
}

export function expandAt<T>(place: Place, value: unknown): T {
  return within(place.document, place.path, () => place.generators.expand(value) as T);
}

function bodyAt(place: Place, operation: OperationName, direction: Direction, body: unknown): Body {
  return within(place.document, place.path, () =>
    normalizeBody(operation, direction, place.generators.expand(body)),
  );
}

function hexAt(place: Place, bytes: unknown): string | undefined {
  return bytes === undefined
    ? undefined
    : within(place.document, place.path, () => toHex(place.generators.bytes(bytes)));
}

function headerAt(place: Place, header: object | undefined): HeaderInput | undefined {
  if (header) within(place.document, place.path, () => encodeHeader(header));
  return header;
}

function listOf<T>(value: T | T[]): T[] {
  return Array.isArray(value) ? value : [value];
}

function statusCode(status: number | StatusName): number {
  return typeof status === 'number' ? status : statuses[status];
}

export function compileResponse(place: Place, operation: OperationName, written: WrittenResponse): Response {
  const status = statusCode(written.status ?? 0);
  const body = written.body ?? (status === 0 && written.body_bytes === undefined ? {} : undefined);
  return {
    status,
    body: body && bodyAt(below(place, 'body'), operation, 'response', body),
    lists: written.lists,
    body_bytes: hexAt(below(place, 'body_bytes'), written.body_bytes),
    header: headerAt(place, written.header),
    header_extension: hexAt(below(place, 'header_extension'), written.header_extension),
  };
}

/** Every way in which a client with this set-up may authenticate a discovery request. */
export function discoveryCredentials({ auth }: ClientSetup): Credentials[] {
  const choices: Credentials[] = [{ type: 'none' }];
  if (auth.type !== 'auto') return auth.type === 'none' ? choices : [...choices, auth];
  if (auth.application !== undefined) choices.push({ type: 'direct', application: auth.application });
  if (auth.token !== undefined) choices.push({ type: 'jwt_svid', token: auth.token });
  return [...choices, { type: 'unix_peer' }];
}

function compileRequest(
  place: Place,
  written: WrittenStep,
  client: ClientSetup,
  call: Step['call'],
): ExpectedRequest {
  const { sent = 'always', provider, auth, header, body } = written.request ?? {};
  const leftToClient = (field: string): [] => {
    if (sent === 'never') return [];
    throw errorAt(place.document, [...place.path, field], `is needed, because client.${field} is auto`);
  };
  const usualProvider = (): number[] => {
    if (isCore(call.operation)) return [0];
    return client.provider === 'auto' ? leftToClient('provider') : [client.provider];
  };
  const usualAuth = (): Credentials[] => {
    if (isDiscovery(call.operation)) return discoveryCredentials(client);
    return client.auth.type === 'auto' ? leftToClient('auth') : [client.auth];
  };
  return {
    sent,
    provider: provider === undefined ? usualProvider() : listOf(provider),
    auth: auth === undefined ? usualAuth() : expandAt(below(place, 'auth'), listOf(auth)),
    header: headerAt(place, header) ?? {},
    body: body
      ? listOf(body).map((one) => bodyAt(below(place, 'body'), call.operation, 'request', one))
      : [call.arguments],
  };
}

function compileOutcome(place: Place, operation: OperationName, written: WrittenOutcome): ExpectedOutcome {
  if (written.result)
    return { result: bodyAt(below(place, 'result'), operation, 'response', written.result) };
  if (written.status !== undefined) return { status: statusCode(written.status) };
  return { error: written.error ?? 'any' };
}

function impliedOutcome(place: Place, written: WrittenStep, response: Response): ExpectedOutcome {
  const isSound =
    !response.header && response.body_bytes === undefined && written.delivery?.cut_at === undefined;
  if (!isSound || written.request?.sent === 'never') {
    throw errorAt(
      place.document,
      place.path,
      'is needed, because the response is forced, cut short or never asked for',
    );
  }
  return response.status === 0 ? { result: response.body ?? {} } : { status: response.status };
}

export function compileStep(place: Place, written: WrittenStep, client: ClientSetup): Step {
  const { operation } = written.call;
  const callArguments = bodyAt(
    below(place, 'call', 'arguments'),
    operation,
    'request',
    written.call.arguments ?? {},
  );
  const call = { operation, arguments: callArguments };
  const response = compileResponse(below(place, 'response'), operation, written.response ?? {});
  const outcomePlace = below(place, 'outcome');
  return {
    call,
    request: compileRequest(below(place, 'request'), written, client, call),
    response,
    delivery: {
      ...written.delivery,
      padding: hexAt(below(place, 'delivery', 'padding'), written.delivery?.padding),
    },
    outcome: written.outcome
      ? listOf(written.outcome).map((one) => compileOutcome(outcomePlace, operation, one))
      : [impliedOutcome(outcomePlace, written, response)],
    repeat: written.repeat ?? 1,
  };
}
