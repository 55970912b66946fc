import { groupBy } from '@parsec-conformance/support';
import { type CaseRef, isAddedAfter, isShipped, shippedCaseCount } from './case-history.js';

function familiesOf(id: string): string[] {
  const parts = id.split('/');
  return parts.map((_, index) => parts.slice(0, index + 1).join('/'));
}

/**
 * Makes a function that shortens a set of ids, by naming a family in place of all its members. A family that
 * holds a user's cases is spelled out, since nothing records which of those the file has seen.
 */
export function idShortener(catalogue: readonly CaseRef[]): (ids: readonly string[]) => string[] {
  const members = groupBy(
    catalogue
      .filter((one) => !isAddedAfter(shippedCaseCount(), one))
      .flatMap((one) => familiesOf(one.id).map((family) => ({ family, one }))),
    ({ family }) => family,
  );
  return (ids) => {
    const chosen = new Set(ids);
    const wholeFamilyOf = (id: string): string | undefined => {
      const whole = familiesOf(id).filter((family) => {
        const all = members.get(family)?.map(({ one }) => one) ?? [];
        return (
          all.length > 1 &&
          all.some((one) => one.id === id) &&
          all.every((one) => isShipped(one) && chosen.has(one.id))
        );
      });
      // Of two names for the same cases, the longer one claims less about later cases.
      return whole.findLast((family) => members.get(family)?.length === members.get(whole[0] ?? '')?.length);
    };
    return [...new Set(ids.map((id) => wholeFamilyOf(id) ?? id))].sort();
  };
}
