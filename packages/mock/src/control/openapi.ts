import { z } from 'zod';
import { type SchemaName, schemas } from './schemas.js';

export interface RouteDescription {
  id: string;
  method: 'GET' | 'POST';
  path: string;
  summary: string;
  query?: z.ZodObject;
  takes?: SchemaName;
  gives: SchemaName;
  mayNotFind?: boolean;
}

type Json = Record<string, unknown>;

const referenceTo = (name: string): string => `#/components/schemas/${name}`;

function content(name: SchemaName): Json {
  return { content: { 'application/json': { schema: { $ref: referenceTo(name) } } } };
}

function describeOperation({ id, method, summary, query, takes, gives, mayNotFind }: RouteDescription): Json {
  const refusal = (description: string): Json => ({ description, ...content('Error') });
  const properties = Object.entries((query && z.toJSONSchema(query).properties) ?? {});
  return {
    operationId: id,
    summary,
    ...(query && { parameters: properties.map(([name, schema]) => ({ name, in: 'query', schema })) }),
    ...(takes && { requestBody: { required: true, ...content(takes) } }),
    responses: {
      200: { description: 'Done.', ...content(gives) },
      400: refusal('The query or the body is wrong.'),
      403: refusal('It came from a web page, or names a file outside the test folder.'),
      ...(mayNotFind && { 404: refusal('There is no such test or group.') }),
      ...(method === 'POST' && {
        413: refusal('The body is too large.'),
        415: refusal('The body is not application/json.'),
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
      description: 'Chooses what a running mock serves, and tells what it received.',
      license: { name: 'Apache-2.0', identifier: 'Apache-2.0' },
    },
    paths,
    components: { schemas: describeSchemas() },
  };
}
