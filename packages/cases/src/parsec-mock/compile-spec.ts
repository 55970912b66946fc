import {
  bodyFields,
  decodeMessage,
  type Direction,
  encodeAuth,
  encodeBody,
  encodeFrame,
  type HeaderInput,
  opcodeOf,
  type OperationName,
  operationOf,
  statuses,
  toHex,
} from '@parsec-conformance/codec';
import { UserError } from '@parsec-conformance/support';
import { childContext, type CompileContext } from '../case/compile-step.js';
import type { ValueGenerators } from '../case/generators.js';
import type { YamlDocument } from '../yaml/read.js';
import { errorAt, validate, withErrorLocation } from '../yaml/validate.js';
import { deliveredBytes } from '../case/wire.js';
import { extractWildcards } from './spec-wildcards.js';
import type { FieldPath, ExchangeBytes } from './model.js';
import { literalSpecSchema, type SpecMessage } from './spec-schema.js';

const nothing = Buffer.alloc(0);

function bytesAt(context: CompileContext, value: unknown): Uint8Array {
  if (value === undefined) return nothing;
  return withErrorLocation(context.document, context.path, () => context.generators.bytes(value));
}

function headerOf(written: NonNullable<SpecMessage['header']>): HeaderInput & { opcode: number } {
  const { opcode, status, content_length, auth_length } = written;
  return {
    ...written,
    opcode: typeof opcode === 'number' ? opcode : opcodeOf(opcode),
    status: typeof status === 'string' ? statuses[status] : status,
    content_length: content_length === 'auto' ? undefined : content_length,
    auth_length: auth_length === 'auto' ? undefined : auth_length,
  };
}

export class MissingBodyError extends UserError {}

function rejectMissingBody(context: CompileContext, operation: OperationName, direction: Direction): void {
  const fields = bodyFields(operation, direction);
  if (fields.length === 0) return;
  const { message, remedy } = errorAt(
    context.document,
    context.path,
    `needs a \`body\` with the fields of the ${operation} ${direction} (${fields.join(', ')})`,
    'body_description is only a comment. Add `body:` beside it, or `body: {}` for an empty one. ' +
      '`parsec-conformance decode` shows the body of a frame that you already have.',
  );
  throw new MissingBodyError(message, { remedy });
}

function bodyOf(
  context: CompileContext,
  written: SpecMessage,
  header: HeaderInput,
  direction: Direction,
): Buffer {
  const operation = operationOf(header.opcode ?? 0);
  const extra = bytesAt(childContext(context, 'body_bytes'), written.body_bytes);
  const { document, generators, path } = childContext(context, 'body');
  if (written.body === undefined) {
    const isErrorResponse = direction === 'response' && Boolean(header.status);
    const isSpecified = written.body_bytes !== undefined || header.content_length === 0 || isErrorResponse;
    if (operation && !isSpecified) rejectMissingBody(context, operation, direction);
    return Buffer.from(extra);
  }
  if (!operation) {
    throw errorAt(document, path, `opcode ${header.opcode} is not an operation, so write body_bytes`);
  }
  const body = withErrorLocation(document, path, () =>
    encodeBody(operation, direction, generators.expand(written.body)),
  );
  return Buffer.concat([body, extra]);
}

function authOf(context: CompileContext, { auth = { type: 'none' } }: SpecMessage): Uint8Array {
  if (auth.type === 'raw') return bytesAt(childContext(context, 'auth', 'bytes'), auth.bytes);
  return encodeAuth(auth.type === 'direct' ? { type: 'direct', application: auth.app_name } : auth).bytes;
}

function compileMessage(context: CompileContext, written: SpecMessage, direction: Direction): Buffer {
  const { document, path } = context;
  if (written.raw !== undefined) {
    const parts = ['header', 'header_extension', 'body', 'body_bytes', 'auth'] as const;
    const stray = parts.find((part) => written[part] !== undefined);
    if (stray) throw errorAt(document, [...path, stray], 'cannot be combined with raw');
    return Buffer.from(bytesAt(childContext(context, 'raw'), written.raw));
  }
  if (!written.header) throw errorAt(document, [...path, 'header'], 'is missing');
  const header = headerOf(written.header);
  const frame = {
    header,
    headerExtension: bytesAt(childContext(context, 'header_extension'), written.header_extension),
    body: bodyOf(context, written, header, direction),
    auth: direction === 'request' ? authOf(context, written) : nothing,
  };
  return withErrorLocation(document, path, () => encodeFrame(frame));
}

/** Cuts and pads a response as a spec's `delivery` says. */
export function cutAndPad(
  document: YamlDocument,
  key: string,
  response: Buffer,
  delivery: SpecMessage['delivery'],
  generators: ValueGenerators,
): Buffer {
  const padding = bytesAt(
    { document, generators, path: ['spec', key, 'delivery', 'padding'] },
    delivery?.padding,
  );
  return deliveredBytes(response, { cut_at: delivery?.cut_at, padding: toHex(padding) });
}

/** A wildcard applies to a decoded field, so the request has to decode. */
export function checkWildcards(
  document: YamlDocument,
  request: Buffer,
  wildcards: readonly FieldPath[],
): void {
  if (wildcards.length === 0) return;
  const { unreadable_body, auth } = withErrorLocation(document, ['spec', 'request'], () =>
    decodeMessage(request, 'request'),
  );
  if (unreadable_body)
    throw errorAt(
      document,
      ['spec', 'request'],
      `has wildcards, so its body must be valid: ${unreadable_body.problem}`,
    );
  const [, field] = wildcards.find(([part, name]) => part === 'auth' && name !== undefined) ?? [];
  if (field !== undefined && !(auth && field in auth)) {
    throw errorAt(
      document,
      ['spec', 'request', 'header', 'auth_type'],
      'must be the number of the type in auth',
    );
  }
}

export interface CompiledSpec extends ExchangeBytes {
  /** The response before it is cut or padded. */
  uncutResponse: Buffer;
}

/** The request and response that a spec describes. A message with no body of its own takes that of `bodies`. */
export function compileSpec(
  written: YamlDocument,
  generators: ValueGenerators,
  bodies: Partial<ExchangeBytes> = {},
): CompiledSpec {
  const { literal: document, wildcards } = extractWildcards(written);
  const { spec } = validate(document, literalSpecSchema);
  if (spec.response && spec.result) {
    throw errorAt(document, ['spec', 'result'], 'is an earlier name for response; keep one of them');
  }
  const key = spec.result ? 'result' : 'response';
  const response = spec[key];
  if (!response) throw errorAt(document, ['spec', key], 'is missing');
  const context = { document, generators, path: ['spec'] };
  const compile = (name: string, message: SpecMessage, direction: Direction): Buffer => {
    const hasBody = [message.body, message.body_bytes, message.raw].some((part) => part !== undefined);
    return compileMessage(
      childContext(context, name),
      hasBody ? message : { ...message, body_bytes: bodies[direction] },
      direction,
    );
  };
  const request = compile('request', spec.request, 'request');
  checkWildcards(document, request, wildcards);
  const uncutResponse = compile(key, response, 'response');
  return {
    request,
    uncutResponse,
    response: cutAndPad(document, key, uncutResponse, response.delivery, generators),
  };
}
