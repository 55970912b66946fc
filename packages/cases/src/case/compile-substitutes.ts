import { headerBytes } from '@parsec-conformance/codec';
import { errorAt } from '../yaml/validate.js';
import { childContext, compileStep, type CompileContext } from './compile-step.js';
import type { ClientSetup, Step } from './model.js';
import type { WrittenStep } from './schema.js';
import { type SubstituteGroup, substituteGroups } from './substitute-groups.js';

/** The first field that makes sense only for the bytes of this operation's own result. */
function fieldTiedToResult(
  { response = {}, delivery = {} }: WrittenStep,
  step: Step,
  client: ClientSetup,
): string | undefined {
  if (response.body_bytes !== undefined) return 'response.body_bytes';
  // A refusal without a body has the same bytes under every operation, but for its opcode and provider.
  if (!step.response.body) return undefined;
  const fields = {
    'response.header': response.header,
    'delivery.cut_at': delivery.cut_at,
    'delivery.split_at': delivery.split_at,
    'delivery.padding': delivery.padding,
    'client.max_response_bytes': client.max_response_bytes,
  };
  return Object.entries(fields).find(([, value]) => value !== undefined)?.[0];
}

/** Why the step would test something else on another operation of the group, if it would. */
function groupProblem(
  group: SubstituteGroup,
  written: WrittenStep,
  step: Step,
  client: ClientSetup,
): string | undefined {
  const members: string[] = substituteGroups[group];
  if (!members.includes(step.call.operation)) {
    return `${step.call.operation} is not in the group ${group}, which has ${members.join(', ')}`;
  }
  if (written.request?.body) return 'a group cannot be used with request.body, which fits one operation only';
  const { stop_at = 0, pause_at = [] } = written.reading ?? {};
  if (Math.max(stop_at, ...pause_at) > headerBytes)
    return 'a group cannot be used with reading past the header, whose offsets fit one request only';
  const keepsResult = group === 'empty-result' || group === 'bytes-result';
  const tied = keepsResult ? undefined : fieldTiedToResult(written, step, client);
  return tied && `the group ${group} changes the result, on which ${tied} depends`;
}

/** Compiles a step together with its `substitutes`. */
export function compileStepWithSubstitutes(
  context: CompileContext,
  written: WrittenStep,
  client: ClientSetup,
): Step {
  const step = compileStep(context, written, client);
  const { substitutes } = written;
  if (substitutes === undefined) return step;
  if (Array.isArray(substitutes)) {
    const { change, service, workload_api } = written;
    const compiled = substitutes.map((one, index) =>
      compileStep(
        childContext(context, 'substitutes', index),
        { ...one, change, service, workload_api },
        client,
      ),
    );
    return { ...step, substitutes: compiled };
  }
  const problem = groupProblem(substitutes, written, step, client);
  if (problem) {
    const remedy = 'Name another group, or write the substitutes out as a list of steps.';
    throw errorAt(context.document, [...context.path, 'substitutes'], problem, remedy);
  }
  return { ...step, substitutes };
}
