import {
  type Body,
  decodeBody,
  type MessageShape,
  type OperationName,
  requestShape,
  type Value,
} from '@parsec-conformance/codec';
import { refuse } from '../refusal.js';
import { knownFields } from './protobuf.js';

function checkEnum(value: Value | undefined, path: string): void {
  if (typeof value !== 'string')
    refuse('InvalidEncoding', `${path} has a value that the service does not know`);
  if (value.endsWith('_NONE')) refuse('InvalidEncoding', `${path} is not set`);
}

/** The service needs every nested message, one field of every choice, and a real value in every enum. */
function checkComplete(body: Body, { isChoice, fields }: MessageShape, path: string): void {
  const needed = isChoice ? fields.filter(({ name }) => name in body) : fields;
  if (isChoice && needed.length === 0) refuse('InvalidEncoding', `${path} is empty`);
  for (const field of needed) {
    const [value, fieldPath] = [body[field.name], `${path}.${field.name}`];
    if (value === undefined) refuse('InvalidEncoding', `${fieldPath} is not set`);
    // The codec gives a SignHash message as a bare name.
    if (field.kind === 'message' && typeof value === 'object')
      checkComplete(value as Body, field.message, fieldPath);
    else if (field.kind === 'message' || field.kind === 'enum') checkEnum(value, fieldPath);
  }
}

export function readBody(operation: OperationName, bytes: Buffer): Body {
  const shape = requestShape(operation);
  const body = decodeBody(operation, 'request', knownFields(bytes, shape));
  checkComplete(body, shape, 'body');
  return body;
}

export function textOf(body: Body, field: string): string {
  return body[field] as string;
}

export function bytesOf(body: Body, field: string): Buffer {
  return Buffer.from(textOf(body, field), 'hex');
}

/** The name and the content of the one field that a choice holds. */
export function chosen(choice: Value | undefined): [string, Value] {
  return Object.entries(choice as Body)[0] as [string, Value];
}
