import type { OperationName } from '@parsec-conformance/codec';
import type { Case, Step } from './model.js';
import { substituteGroups } from './substitute-groups.js';
import { substituteStep } from './substitute-step.js';

/** The case to run, or an operation of it that the client lacks and that nothing it has can replace. */
export type Substitution =
  | {
      testCase: Case;
      /** For each written operation that was replaced, the one that runs. Absent if none was. */
      substitutes?: Record<string, OperationName>;
    }
  | { missing: OperationName };

/** The step on each operation that can replace its own, in order of preference. */
function alternativesOf(step: Step, testCase: Case): Step[] {
  const { substitutes = [] } = step;
  if (Array.isArray(substitutes)) return substitutes;
  return substituteGroups[substitutes].flatMap(
    (operation) => substituteStep(step, operation, testCase) ?? [],
  );
}

/**
 * Fits a case to a client that has `operations`. Steps whose operation it has stay as they are. Steps that
 * share an operation that it lacks all move to the first substitute that it has and that suits each of them.
 */
export function substituteOperations(testCase: Case, operations: readonly string[]): Substitution {
  const written = new Set(testCase.steps.map(({ call }) => call.operation));
  const lacking = [...written].filter((operation) => !operations.includes(operation));
  if (lacking.length === 0) return { testCase };

  const substitutes: Record<string, OperationName> = {};
  const replacements = new Map<Step, Step>();
  for (const missing of lacking) {
    const steps = testCase.steps.filter(({ call }) => call.operation === missing);
    const alternatives = steps.map((step) => alternativesOf(step, testCase));
    const stepsOn = (operation: OperationName): Step[] =>
      alternatives.flatMap((choices) => choices.find(({ call }) => call.operation === operation) ?? []);
    const chosen = alternatives[0]!
      .map(({ call }) => call.operation)
      .find((operation) => operations.includes(operation) && stepsOn(operation).length === steps.length);
    if (!chosen) return { missing };
    substitutes[missing] = chosen;
    for (const [index, step] of stepsOn(chosen).entries()) replacements.set(steps[index]!, step);
  }
  return {
    testCase: { ...testCase, steps: testCase.steps.map((step) => replacements.get(step) ?? step) },
    substitutes,
  };
}
