// Tells the cases that a stored list or baseline could know from those that were added to the suite later.
import { sep } from 'node:path';
import { type Case, shippedCaseIds } from '@parsec-conformance/cases';
import { shippedPath } from '@parsec-conformance/support';

export type CaseRef = Pick<Case, 'id' | 'origin'>;

/** The first release's number of cases. Its lists and results do not record it. */
export const firstReleaseCases = 733;

const shippedFolder = shippedPath('fixtures', 'cases') + sep;
let positions: Map<string, number> | undefined;

function history(): Map<string, number> {
  return (positions ??= new Map(shippedCaseIds().map((id, index) => [id, index])));
}

export function shippedCaseCount(): number {
  return history().size;
}

export function isShipped({ origin }: CaseRef): boolean {
  return origin.startsWith(shippedFolder);
}

/** Whether we added the case after the first `count`. One that the history does not have yet is the newest. */
export function isAddedAfter(count: number, testCase: CaseRef): boolean {
  return isShipped(testCase) && (history().get(testCase.id) ?? history().size) >= count;
}

/** A pattern in a file that was written when `shippedCases` had shipped. */
export interface Listing {
  pattern: string;
  matches: (id: string) => boolean;
  shippedCases: number;
}

/** A family makes no claim about a case that we added to it later. */
export function claims({ pattern, matches, shippedCases }: Listing, testCase: CaseRef): boolean {
  return pattern === testCase.id || (matches(testCase.id) && !isAddedAfter(shippedCases, testCase));
}
