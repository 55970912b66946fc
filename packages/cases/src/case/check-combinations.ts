// Refuses fields that are valid alone, but that the runner could not honour together.
import { isDiscovery } from '@parsec-conformance/codec';
import type { YamlDocument } from '../yaml/read.js';
import { errorAt } from '../yaml/validate.js';
import type { CompileContext } from './compile-step.js';
import type { ClientSetup } from './model.js';
import type { WrittenCase, WrittenStep } from './schema.js';
import { substituteGroups } from './substitute-groups.js';

function firstGiven<T extends object>(
  fields: T | undefined,
  names: (keyof T & string)[],
): string | undefined {
  return names.find((name) => fields?.[name] !== undefined);
}

export function checkStep({ document, path }: CompileContext, step: WrittenStep, client: ClientSetup): void {
  const refuse = (field: string[], problem: string): never => {
    throw errorAt(document, [...path, ...field], problem);
  };
  const needsService = step.service && firstGiven(step, ['reading', 'request', 'response', 'delivery']);
  if (needsService) refuse([needsService], `cannot be used while the service is ${step.service}`);
  const timing = firstGiven(step.delivery, ['delay_ms', 'split_at', 'piece_bytes', 'gap_ms']);
  if (timing && step.reading?.stop_at !== undefined)
    refuse(['delivery', timing], 'cannot be used with reading.stop_at, which replies at once');
  if (step.workload_api && client.workload_api !== 'served')
    refuse(['workload_api'], 'needs client.workload_api to be served');
  if (step.change?.auth && client.workload_api)
    refuse(['change', 'auth'], 'cannot be used with client.workload_api');
}

function checkConcurrentStep(document: YamlDocument, path: PropertyKey[], step: WrittenStep): void {
  const { call, substitutes = [] } = step;
  const field = firstGiven(step, ['change', 'service', 'workload_api', 'reading', 'repeat']);
  if (field) throw errorAt(document, [...path, field], 'cannot be used in a concurrent case');
  const problem =
    "cannot be discovery in a concurrent case: the mock could not tell it from the client's own";
  if (isDiscovery(call.operation)) throw errorAt(document, [...path, 'call'], problem);
  if (Array.isArray(substitutes))
    substitutes.forEach((one, index) => checkConcurrentStep(document, [...path, 'substitutes', index], one));
  else if (substituteGroups[substitutes].some(isDiscovery))
    throw errorAt(document, [...path, 'substitutes'], problem);
}

function checkConcurrent({ document }: CompileContext, { concurrent, steps = [] }: WrittenCase): void {
  if (!concurrent) return;
  if (steps.length < 2) throw errorAt(document, ['concurrent'], 'needs at least two steps');
  const order = concurrent.reply_order;
  if (order.length !== steps.length || !steps.every((_, index) => order.includes(index + 1)))
    throw errorAt(
      document,
      ['concurrent', 'reply_order'],
      `must name each step from 1 to ${steps.length} once`,
    );
  for (const [index, step] of steps.entries()) checkConcurrentStep(document, ['steps', index], step);
}

export function checkCase(context: CompileContext, written: WrittenCase, client: ClientSetup): void {
  const { document } = context;
  if (client.workload_api && !('token' in client.auth))
    throw errorAt(document, ['client', 'workload_api'], 'needs a token in client.auth');
  if ((written.steps?.[0] ?? written).change) {
    const path = written.steps ? ['steps', 0, 'change'] : ['change'];
    throw errorAt(document, path, 'cannot come before the first call; use client');
  }
  checkConcurrent(context, written);
}
