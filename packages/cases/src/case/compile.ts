import { discoveryOperations } from '@parsec-conformance/codec';
import type { YamlDocument } from '../yaml/read.js';
import { errorAt, validate } from '../yaml/validate.js';
import { checkCase } from './check-combinations.js';
import { clientDuring } from './client-changes.js';
import {
  childContext,
  compileCircumstances,
  compileResponse,
  expandAt,
  type CompileContext,
} from './compile-step.js';
import { compileStepWithSubstitutes } from './compile-substitutes.js';
import type { ValueGenerators } from './generators.js';
import type { Case, ClientSetup, Step } from './model.js';
import { caseSchema, type WrittenCase, type WrittenStep } from './schema.js';

const defaultClient: ClientSetup = {
  provider: 1,
  auth: { type: 'direct', application: 'conformance' },
  endpoint: 'unix:<socket>',
};

const stepFields = [
  'call',
  'change',
  'service',
  'workload_api',
  'reading',
  'request',
  'response',
  'delivery',
  'outcome',
  'repeat',
  'substitutes',
] as const;

function compileSteps(context: CompileContext, written: WrittenCase, client: ClientSetup): Step[] {
  let current = client;
  const compileNext = (stepContext: CompileContext, step: WrittenStep): Step => {
    current = clientDuring(current, compileCircumstances(stepContext, step));
    return compileStepWithSubstitutes(stepContext, step, current);
  };
  if (written.steps) {
    const misplaced = stepFields.find((field) => written[field] !== undefined);
    if (misplaced) throw errorAt(context.document, [misplaced], 'belongs inside one of the steps');
    return written.steps.map((step, index) => compileNext(childContext(context, 'steps', index), step));
  }
  if (!written.call) throw errorAt(context.document, ['call'], 'is missing');
  return [compileNext(context, { ...written, call: written.call })];
}

/** Checks one document, whose table is already expanded, and fills in its defaults. */
export function compileCase(document: YamlDocument, generators: ValueGenerators): Case {
  const written = validate(document, caseSchema);
  const context: CompileContext = { document, generators, path: [] };
  const client = {
    ...defaultClient,
    ...expandAt<Partial<ClientSetup>>(childContext(context, 'client'), written.client),
  };
  checkCase(context, written, client);
  const discovery: Case['discovery'] = {};
  for (const operation of discoveryOperations) {
    const response = written.discovery?.[operation];
    if (response)
      discovery[operation] = compileResponse(
        childContext(context, 'discovery', operation),
        operation,
        response,
      );
  }
  return {
    id: written.id,
    topic: written.id.slice(0, written.id.indexOf('/')),
    title: written.title.trim(),
    level: written.level,
    rule: written.rule.trim(),
    book: written.book,
    origin: document.locate(),
    client,
    discovery,
    steps: compileSteps(context, written, client),
    ...(written.concurrent && { concurrent: written.concurrent }),
    max_open_connections: written.max_open_connections,
    certify: expandAt(childContext(context, 'certify'), written.certify),
  };
}
