import { idMatcher } from '@parsec-conformance/cases';
import { type CaseResult, failurePinOf, type Results } from '@parsec-conformance/results';
import { distinct } from '@parsec-conformance/support';
import { type CaseRef, claims, isAddedAfter, isShipped, type Listing } from './case-history.js';
import { entriesFor, type FailureEntry, isInRange, type KnownFailures } from './list.js';
import { anyFailure } from './schema.js';

type Judged = Omit<CaseResult, 'client' | 'case'>;
type Marks = Pick<CaseResult, 'knownFailure' | 'listed'>;

type FailureListing = Listing & FailureEntry & { pin: string };

function failureListings(entries: readonly FailureEntry[], field: 'cases' | 'workflows'): FailureListing[] {
  return entries.flatMap((entry) =>
    Object.entries(entry[field] ?? {}).flatMap(([pin, patterns]) =>
      patterns.map((pattern) => ({ ...entry, pin, pattern, matches: idMatcher(pattern) })),
    ),
  );
}

/** Such a case runs for any other user, or in another build of the adapter, so no list can say what to expect of it. */
export function dependsOnMachine({ verdict, message = '' }: Judged): boolean {
  return verdict === 'unsupported' && /^The adapter (runs as root|was built without)/.test(message);
}

function failureMarks(listings: readonly FailureListing[], testCase: CaseRef, result: Judged): Marks {
  const matching = listings.filter(({ matches }) => matches(testCase.id));
  const claiming = matching.filter((listing) => claims(listing, testCase));
  if (result.verdict === 'unsupported') {
    // A family may hold cases that the client cannot express; a case listed by its own id has to fail.
    return { knownFailure: matching.find(({ pattern }) => pattern === testCase.id)?.cause };
  }
  if (result.verdict !== 'fail') return { knownFailure: claiming[0]?.cause };

  const pin = failurePinOf(result);
  const pinned = matching.find((listing) => listing.pin === pin);
  if (pinned) return { knownFailure: pinned.cause, listed: { as: pin } };
  // A pin for this very case overrules a family that excuses anything.
  const others = claiming.filter((listing) => listing.pin !== anyFailure);
  if (!others[0]) return { knownFailure: matching.find((listing) => listing.pin === anyFailure)?.cause };
  return { listed: { as: distinct(others.map((one) => one.pin)).join(' or '), cause: others[0].cause } };
}

/** Checks results against the entries of one client. */
function caseMarker({
  failures,
  unsupported,
  coversOwnCases,
}: KnownFailures): (testCase: CaseRef, result: Judged) => Marks {
  const failing = failureListings(failures, 'cases');
  const lacking = unsupported.flatMap(({ cases = [], shippedCases }) =>
    cases.map((pattern) => ({ pattern, matches: idMatcher(pattern), shippedCases })),
  );
  const replaceable = unsupported.flatMap(({ operations = [] }) => operations);
  const mustBeSupported = (testCase: CaseRef): boolean =>
    (coversOwnCases || isShipped(testCase)) &&
    unsupported.some(({ shippedCases }) => !isAddedAfter(shippedCases, testCase));

  return (testCase, result) => {
    if (dependsOnMachine(result)) return {};
    const marks = failureMarks(failing, testCase, result);
    if (result.verdict === 'error') return marks;
    const isListedUnsupported = lacking.some((listing) => claims(listing, testCase));
    if (result.verdict === 'unsupported') {
      if (isListedUnsupported) return { ...marks, listed: { as: 'unsupported' } };
      return mustBeSupported(testCase) ? { listed: { as: 'supported' } } : marks;
    }
    const lostOperation = Object.keys(result.substitutes ?? {}).some((name) => !replaceable.includes(name));
    if (lostOperation && mustBeSupported(testCase)) return { listed: { as: 'supported' } };
    return isListedUnsupported ? { listed: { as: 'unsupported' }, ...marks } : marks;
  };
}

function mark(result: Judged, { knownFailure, listed }: Marks): void {
  Object.assign(result, { knownFailure, listed });
}

/** Records on each result what the list expects of it. `resultStatusOf` then tells whether the two agree. */
export function markKnownFailures(
  results: Results,
  list: KnownFailures,
  catalogue: readonly CaseRef[],
): void {
  const cases = new Map(catalogue.map((one) => [one.id, one]));
  const caseWith = (id: string): CaseRef => cases.get(id) ?? { id, origin: '' };
  for (const client of results.clients) {
    const own = entriesFor(list, [client]);
    const marksOf = caseMarker(own);
    for (const result of results.results) {
      if (result.client === client.id) mark(result, marksOf(caseWith(result.case), result));
    }
    const workflows = failureListings(own.failures, 'workflows');
    for (const result of results.serviceMatrix?.results ?? []) {
      if (result.client !== client.id) continue;
      const service = results.serviceMatrix?.services.find(({ id }) => id === result.service);
      const onService = workflows.filter(({ services }) =>
        isInRange(service?.version ?? result.service, services),
      );
      mark(result, failureMarks(onService, { id: result.workflow, origin: '' }, result));
    }
  }
}
