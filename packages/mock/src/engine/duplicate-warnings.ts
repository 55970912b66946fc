import type { MockTest } from '@parsec-conformance/cases';
import type { TestSet } from './test-set.js';

const maxDuplicatesShown = 20;

/** A warning for each test that a later one shadows. With `among`, only for those that these tests shadow. */
export function duplicateWarnings(testSet: TestSet, among?: ReadonlySet<MockTest>): string[] {
  const duplicates = testSet.duplicates.filter(({ winner }) => !among || among.has(winner));
  const warnings = duplicates
    .slice(0, maxDuplicatesShown)
    .map(
      ({ shadowed, winner }) =>
        `${shadowed.name} (${shadowed.origin}) and ${winner.name} (${winner.origin}) have the same request; ` +
        `${winner.name} comes last, and answers it.`,
    );
  if (duplicates.length <= maxDuplicatesShown) return warnings;
  const rest =
    `Later tests shadow ${duplicates.length - maxDuplicatesShown} more in the same way. ` +
    'The sequential and remote_control modes can serve them all.';
  return [...warnings, rest];
}
