import { validate } from '@parsec-conformance/cases';
import type { z } from 'zod';
import type { Mock } from '../mock.js';
import type { RouteDescription } from './openapi.js';
import type { SchemaName, schemas } from './schemas.js';

export interface RouteInput {
  query: Record<string, unknown>;
  body: unknown;
  /** Aborts when the caller hangs up. */
  signal: AbortSignal;
}

export type ResponseBody<Name extends SchemaName> = z.infer<(typeof schemas)[Name]>;

export interface ControlRoute extends RouteDescription {
  answer(mock: Mock, input: RouteInput): unknown;
}

/** Ties a route's answer to the schema that it is documented with. */
export function route<Name extends SchemaName>(
  description: RouteDescription & { responseSchema: Name },
  answer: (mock: Mock, input: RouteInput) => ResponseBody<Name> | Promise<ResponseBody<Name>>,
): ControlRoute {
  return { ...description, answer };
}

export function validateInput<T>(part: 'body' | 'query', value: unknown, schema: z.ZodType<T>): T {
  return validate({ value, locate: () => part }, schema);
}

/** The types are the same, but for the index signature that zod gives a free-form mapping. */
export function plain<Name extends SchemaName>(value: object): ResponseBody<Name> {
  return value as ResponseBody<Name>;
}
