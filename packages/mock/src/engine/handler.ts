import { type Delivery, deliverySchema, validate } from '@parsec-conformance/cases';
import {
  encodeResponse,
  headerFields,
  type HeaderInput,
  type Message,
  statuses,
  type StatusName,
  toHex,
} from '@parsec-conformance/codec';
import { z } from 'zod';
import type { Reply } from '../socket/responder.js';

/** A request of a known operation, with a body that could be decoded. */
export type HandlerRequest = Message & Required<Pick<Message, 'operation' | 'body' | 'auth'>>;

export interface HandlerResponse {
  status?: number | StatusName;
  /** The fields of the operation's result. Bytes are hex or a Uint8Array. */
  body?: object;
  /** Overrides header fields. The opcode, the provider and the session are the request's by default. */
  header?: HeaderInput;
  delivery?: Omit<Delivery, 'padding'> & { padding?: string | Uint8Array };
}

type HandlerResult = HandlerResponse | Uint8Array | undefined;

/** Answers a request that no test matches: with fields, with the bytes to send, or with nothing to decline. */
export type RequestHandler = (request: HandlerRequest) => HandlerResult | Promise<HandlerResult>;

const padding = z.union(
  [z.string().regex(/^([\da-f]{2})*$/i), z.instanceof(Uint8Array).transform(toHex)],
  'expected bytes',
);

const responseSchema = z.strictObject({
  status: z
    .union([z.int(), z.enum(Object.keys(statuses) as StatusName[])], 'expected a status number or name')
    .optional(),
  body: z.unknown().optional(),
  header: z.partialRecord(z.enum(headerFields), z.unknown()).optional(),
  delivery: deliverySchema.extend({ padding: padding.optional() }).optional(),
});

export function isHandlerRequest(request: Message): request is HandlerRequest {
  return request.body !== undefined;
}

/** Throws an error that names the field, if the handler returned something that cannot be sent. */
export function encodeHandlerResult(
  { operation, header: asked }: HandlerRequest,
  result: HandlerResult,
): Reply | undefined {
  if (result === undefined) return undefined;
  if (result instanceof Uint8Array) return { bytes: Buffer.from(result) };
  const { status, body, header, delivery } = validate(
    { value: result, locate: () => 'its response' },
    responseSchema,
  );
  const bytes = encodeResponse({
    operation,
    status: typeof status === 'string' ? statuses[status] : status,
    body,
    header: { provider: asked.provider, session_handle: asked.session_handle, ...(header as HeaderInput) },
  });
  return { bytes, delivery };
}
