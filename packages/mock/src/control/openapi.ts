import { z } from 'zod';
import { type SchemaName, schemas } from './schemas.js';

export interface RouteDescription {
  id: string;
  method: 'GET' | 'POST' | 'DELETE';
  path: string;
  summary: string;
  query?: z.ZodObject;
  requestSchema?: SchemaName;
  responseSchema: SchemaName;
  mayBeNotFound?: boolean;
  needsSimulator?: boolean;
}

type Json = Record<string, unknown>;

const referenceTo = (name: string): string => `#/components/schemas/${name}`;

function content(name: SchemaName): Json {
  return { content: { 'application/json': { schema: { $ref: referenceTo(name) } } } };
}

function describeOperation({
  id,
  method,
  summary,
  query,
  requestSchema,
  responseSchema,
  mayBeNotFound,
  needsSimulator,
}: RouteDescription): Json {
  const errorResponse = (description: string): Json => ({ description, ...content('Error') });
  const properties = Object.entries((query && z.toJSONSchema(query).properties) ?? {});
  return {
    operationId: id,
    summary,
    ...(query && { parameters: properties.map(([name, schema]) => ({ name, in: 'query', schema })) }),
    ...(requestSchema && { requestBody: { required: true, ...content(requestSchema) } }),
    responses: {
      200: { description: 'Done.', ...content(responseSchema) },
      400: errorResponse('The query or the body is invalid.'),
      403: errorResponse('The request came from a web page, or names a file outside the test folder.'),
      ...(mayBeNotFound && { 404: errorResponse('There is no such test or group.') }),
      ...(needsSimulator && { 409: errorResponse('The mock was started without the simulator.') }),
      ...(method === 'POST' && {
        413: errorResponse('The body is too large.'),
        415: errorResponse('The body is not application/json.'),
      }),
    },
  };
}

function describeSchemas(): Json {
  const registry = z.registry<{ id: string }>();
  for (const [id, schema] of Object.entries(schemas)) registry.add(schema, { id });
  const described = Object.entries(z.toJSONSchema(registry, { uri: referenceTo }).schemas);
  // Inside an OpenAPI document, a schema has neither a dialect nor an identity of its own.
  return Object.fromEntries(
    described.map(([name, schema]) => [name, { ...schema, $schema: undefined, $id: undefined }]),
  );
}

export function describeRoutes(routes: readonly RouteDescription[]): Json {
  const paths: Record<string, Json> = {};
  for (const route of routes) {
    (paths[route.path] ??= {})[route.method.toLowerCase()] = describeOperation(route);
  }
  return {
    openapi: '3.1.0',
    info: {
      title: 'parsec-mock control API',
      version: '1',
      description: 'Chooses what a running mock serves, and reports what it received.',
      license: { name: 'Apache-2.0', identifier: 'Apache-2.0' },
    },
    paths,
    components: { schemas: describeSchemas() },
  };
}
