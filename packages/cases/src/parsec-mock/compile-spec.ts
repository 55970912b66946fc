import {
  bodyFields,
  type Direction,
  encodeAuth,
  encodeBody,
  encodeFrame,
  type HeaderInput,
  opcodeOf,
  type OperationName,
  operationOf,
  statuses,
} from '@parsec-conformance/codec';
import { below, type Place } from '../case/compile-step.js';
import type { Generators } from '../case/generators.js';
import type { YamlDocument } from '../yaml/read.js';
import { errorAt, validate, within } from '../yaml/validate.js';
import type { Frames } from './model.js';
import { specSchema, type SpecMessage } from './spec-schema.js';

const nothing = Buffer.alloc(0);

function bytesAt(place: Place, value: unknown): Uint8Array {
  if (value === undefined) return nothing;
  return within(place.document, place.path, () => place.generators.bytes(value));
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

function rejectMissingBody(place: Place, operation: OperationName, direction: Direction): void {
  const fields = bodyFields(operation, direction);
  if (fields.length === 0) return;
  throw errorAt(
    place.document,
    place.path,
    `needs a \`body\` with the fields of the ${operation} ${direction} (${fields.join(', ')})`,
    'body_description is only a comment. Add `body:` beside it, or `body: {}` for an empty one. ' +
      '`parsec-conformance decode` shows the body of a frame that you already have.',
  );
}

function bodyOf(place: Place, written: SpecMessage, header: HeaderInput, direction: Direction): Buffer {
  const operation = operationOf(header.opcode ?? 0);
  const extra = bytesAt(below(place, 'body_bytes'), written.body_bytes);
  const { document, generators, path } = below(place, 'body');
  if (written.body === undefined) {
    const isErrorResponse = direction === 'response' && Boolean(header.status);
    const isSpecified = written.body_bytes !== undefined || header.content_length === 0 || isErrorResponse;
    if (operation && !isSpecified) rejectMissingBody(place, operation, direction);
    return Buffer.from(extra);
  }
  if (!operation) {
    throw errorAt(document, path, `opcode ${header.opcode} is not an operation, so write body_bytes`);
  }
  const body = within(document, path, () =>
    encodeBody(operation, direction, generators.expand(written.body)),
  );
  return Buffer.concat([body, extra]);
}

function authOf(place: Place, { auth = { type: 'none' } }: SpecMessage): Uint8Array {
  if (auth.type === 'raw') return bytesAt(below(place, 'auth', 'bytes'), auth.bytes);
  return encodeAuth(auth.type === 'direct' ? { type: 'direct', application: auth.app_name } : auth).bytes;
}

function compileMessage(place: Place, written: SpecMessage, direction: Direction): Buffer {
  const { document, path } = place;
  if (written.raw !== undefined) {
    const parts = ['header', 'header_extension', 'body', 'body_bytes', 'auth'] as const;
    const stray = parts.find((part) => written[part] !== undefined);
    if (stray) throw errorAt(document, [...path, stray], 'cannot be combined with raw');
    return Buffer.from(bytesAt(below(place, 'raw'), written.raw));
  }
  if (!written.header) throw errorAt(document, [...path, 'header'], 'is missing');
  const header = headerOf(written.header);
  const frame = {
    header,
    headerExtension: bytesAt(below(place, 'header_extension'), written.header_extension),
    body: bodyOf(place, written, header, direction),
    auth: direction === 'request' ? authOf(place, written) : nothing,
  };
  return within(document, path, () => encodeFrame(frame));
}

/** The request and response that a spec describes. */
export function compileSpec(document: YamlDocument, generators: Generators): Frames {
  const { spec } = validate(document, specSchema);
  if (spec.response && spec.result) {
    throw errorAt(document, ['spec', 'result'], 'is an earlier name for response; keep one of them');
  }
  const key = spec.result ? 'result' : 'response';
  const response = spec[key];
  if (!response) throw errorAt(document, ['spec', key], 'is missing');
  const place = { document, generators, path: ['spec'] };
  return {
    request: compileMessage(below(place, 'request'), spec.request, 'request'),
    response: compileMessage(below(place, key), response, 'response'),
  };
}
