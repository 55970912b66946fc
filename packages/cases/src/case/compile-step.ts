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
} from '@parsec-conformance/codec';
import type { YamlDocument } from '../yaml/read.js';
import { errorAt, withErrorLocation } from '../yaml/validate.js';
import { checkStep } from './check-combinations.js';
import type { ValueGenerators } from './generators.js';
import type {
  ClientSetup,
  CaseCredentials,
  ExpectedOutcome,
  ExpectedRequest,
  Response,
  Step,
} from './model.js';
import type { WrittenOutcome, WrittenResponse, WrittenStep } from './schema.js';

/** Where a part of a case was written, for error messages. */
export interface CompileContext {
  document: YamlDocument;
  generators: ValueGenerators;
  path: readonly PropertyKey[];
}

export function childContext(context: CompileContext, ...path: PropertyKey[]): CompileContext {
  return { ...context, path: [...context.path, ...path] };
}

export function expandAt<T>(context: CompileContext, value: unknown): T {
  return withErrorLocation(context.document, context.path, () => context.generators.expand(value) as T);
}

function bodyAt(
  context: CompileContext,
  operation: OperationName,
  direction: Direction,
  body: unknown,
): Body {
  return withErrorLocation(context.document, context.path, () =>
    normalizeBody(operation, direction, context.generators.expand(body)),
  );
}

function hexAt(context: CompileContext, bytes: unknown): string | undefined {
  return bytes === undefined
    ? undefined
    : withErrorLocation(context.document, context.path, () => toHex(context.generators.bytes(bytes)));
}

function headerAt(context: CompileContext, header: object | undefined): HeaderInput | undefined {
  if (header) withErrorLocation(context.document, context.path, () => encodeHeader(header));
  return header;
}

function listOf<T>(value: T | T[]): T[] {
  return Array.isArray(value) ? value : [value];
}

function statusCode(status: number | StatusName): number {
  return typeof status === 'number' ? status : statuses[status];
}

export function compileResponse(
  context: CompileContext,
  operation: OperationName,
  written: WrittenResponse,
): Response {
  const status = statusCode(written.status ?? 0);
  const body = written.body ?? (status === 0 && written.body_bytes === undefined ? {} : undefined);
  return {
    status,
    body: body && bodyAt(childContext(context, 'body'), operation, 'response', body),
    lists: written.lists,
    body_bytes: hexAt(childContext(context, 'body_bytes'), written.body_bytes),
    header: headerAt(context, written.header),
    header_extension: hexAt(childContext(context, 'header_extension'), written.header_extension),
  };
}

/** Every way in which a client with this set-up may authenticate a discovery request. */
export function discoveryCredentials({ auth }: ClientSetup): CaseCredentials[] {
  const choices: CaseCredentials[] = [{ type: 'none' }];
  if (auth.type !== 'auto') return auth.type === 'none' ? choices : [...choices, auth];
  if (auth.application !== undefined) choices.push({ type: 'direct', application: auth.application });
  if (auth.token !== undefined) choices.push({ type: 'jwt_svid', token: auth.token });
  return [...choices, { type: 'unix_peer' }];
}

function compileRequest(
  context: CompileContext,
  written: WrittenStep,
  client: ClientSetup,
  call: Step['call'],
): ExpectedRequest {
  const { sent = written.service ? 'never' : 'always', provider, auth, header, body } = written.request ?? {};
  const leftToClient = (field: string): [] => {
    if (sent === 'never') return [];
    throw errorAt(context.document, [...context.path, field], `is needed, because client.${field} is auto`);
  };
  const defaultProvider = (): number[] => {
    if (isCore(call.operation)) return [0];
    return client.provider === 'auto' ? leftToClient('provider') : [client.provider];
  };
  const defaultAuth = (): CaseCredentials[] => {
    if (isDiscovery(call.operation)) return discoveryCredentials(client);
    return client.auth.type === 'auto' ? leftToClient('auth') : [client.auth];
  };
  return {
    sent,
    provider: provider === undefined ? defaultProvider() : listOf(provider),
    auth: auth === undefined ? defaultAuth() : expandAt(childContext(context, 'auth'), listOf(auth)),
    header: headerAt(context, header) ?? {},
    body: body
      ? listOf(body).map((one) => bodyAt(childContext(context, 'body'), call.operation, 'request', one))
      : [call.arguments],
  };
}

function compileOutcome(
  context: CompileContext,
  operation: OperationName,
  written: WrittenOutcome,
): ExpectedOutcome {
  if (written.result)
    return { result: bodyAt(childContext(context, 'result'), operation, 'response', written.result) };
  if (written.status !== undefined) return { status: statusCode(written.status) };
  return { error: written.error ?? 'any' };
}

function impliedOutcome(context: CompileContext, written: WrittenStep, response: Response): ExpectedOutcome {
  if (written.service) return { error: 'without_status' };
  if (written.reading?.stop_at !== undefined)
    throw errorAt(context.document, context.path, 'is needed, because the service stops reading the request');
  const isWellFormed =
    !response.header && response.body_bytes === undefined && written.delivery?.cut_at === undefined;
  if (!isWellFormed || written.request?.sent === 'never') {
    throw errorAt(
      context.document,
      context.path,
      'is needed, because the response is forced, cut short or never asked for',
    );
  }
  return response.status === 0 ? { result: response.body ?? {} } : { status: response.status };
}

/** The fields of a step that say nothing of its operation. */
export function compileCircumstances(
  context: CompileContext,
  { change, service, workload_api }: WrittenStep,
): Pick<Step, 'change' | 'service' | 'workload_api'> {
  return {
    ...(change && { change: expandAt(childContext(context, 'change'), change) }),
    ...(service && { service }),
    ...(workload_api && { workload_api: expandAt(childContext(context, 'workload_api'), workload_api) }),
  };
}

/** `client` is the set-up that is in force during the step. */
export function compileStep(context: CompileContext, written: WrittenStep, client: ClientSetup): Step {
  checkStep(context, written, client);
  const { operation } = written.call;
  const callArguments = bodyAt(
    childContext(context, 'call', 'arguments'),
    operation,
    'request',
    written.call.arguments ?? {},
  );
  const call = { operation, arguments: callArguments };
  const response = compileResponse(childContext(context, 'response'), operation, written.response ?? {});
  const outcomeContext = childContext(context, 'outcome');
  return {
    call,
    ...compileCircumstances(context, written),
    ...(written.reading && { reading: written.reading }),
    request: compileRequest(childContext(context, 'request'), written, client, call),
    response,
    delivery: {
      ...written.delivery,
      padding: hexAt(childContext(context, 'delivery', 'padding'), written.delivery?.padding),
    },
    outcome: written.outcome
      ? listOf(written.outcome).map((one) => compileOutcome(outcomeContext, operation, one))
      : [impliedOutcome(outcomeContext, written, response)],
    repeat: written.repeat ?? 1,
  };
}
