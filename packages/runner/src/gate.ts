import { existsSync } from 'node:fs';
import { loadSuite, type Suite } from '@parsec-conformance/cases';
import {
  type Change,
  failurePinOf,
  readResults,
  type Results,
  unlistedKindOf,
} from '@parsec-conformance/results';
import { plural, UserError } from '@parsec-conformance/support';
import type { PrepareOptions } from '@parsec-conformance/targets';
import { checkBaseline, refuseToOverwrite } from './baseline.js';
import { decide } from './decision.js';
import { markKnownFailures } from './known-failures/apply.js';
import { entriesFor, type KnownFailures, loadKnownFailures } from './known-failures/list.js';
import { listNotices, unmatchedPatterns } from './known-failures/review.js';
import { updateKnownFailures } from './known-failures/update.js';
import { runMatrix } from './matrix.js';
import type { Run } from './run.js';

export interface GateOptions extends PrepareOptions {
  client: string;
  suite?: string;
  /** `required` leaves out the recommended cases. */
  level?: 'required' | 'recommended';
  /** A list to use in place of the ones that ship with this package. */
  knownFailuresFile?: string;
  /** The results.json of an earlier release, or its folder. */
  baseline?: string;
  /** Accept a baseline that lacks verdicts on some of the cases, with a notice. */
  allowPartialBaseline?: boolean;
  /** The folder into which the caller will write the results. It must not hold the baseline. */
  out?: string;
  /** Bring `knownFailuresFile` in line with the run, making it if need be, and judge by the new list. */
  update?: boolean;
  /** The most adapters that run at once. */
  jobs?: number;
}

export interface Gate extends Run {
  /** Cases that passed in the baseline and no longer do, listed or not, and failures that got worse. */
  regressions: Change[];
  updated: boolean;
}

function suiteAtLevel({ suite: name, level }: GateOptions): Suite {
  const suite = loadSuite(name);
  if (level !== 'required') return suite;
  const cases = suite.cases.filter((one) => one.level === level);
  if (cases.length === 0) throw new UserError(`The suite ${suite.name} has no required case.`);
  // Spreading the suite would load its whole catalogue.
  return Object.assign(suite, { cases });
}

/** With no list and no baseline to say what the client supports, it has to support everything. */
function requireFullSupport(shipped: KnownFailures, results: Results, suite: Suite): void {
  if (entriesFor(shipped, results.clients).unsupported.length > 0) return;
  const unsupported = [{ origin: '', shippedCases: Infinity }];
  markKnownFailures(results, { ...shipped, unsupported, coversOwnCases: true }, suite.cases);
}

/** The update keeps each cause, which may no longer explain a failure that changed. */
function repinNotices({ results }: Results): string[] {
  return results
    .filter((result) => unlistedKindOf(result) === 'changed')
    .map(
      (result) =>
        `Check the cause of ${result.case}: "${result.listed?.as}" became "${failurePinOf(result)}".`,
    );
}

/** What the `gate` command does, short of writing reports and printing. */
export async function gate(options: GateOptions): Promise<Gate> {
  const { client, knownFailuresFile: file, update = false, allowPartialBaseline = false } = options;
  if (update && file === undefined) throw new UserError('There is no known-failures file to update.');
  const startsNewList = update && file !== undefined && !existsSync(file);
  let list = loadKnownFailures(startsNewList ? undefined : file);
  const baseline = options.baseline === undefined ? undefined : await readResults(options.baseline);
  if (options.baseline !== undefined && options.out !== undefined)
    refuseToOverwrite(options.baseline, options.out);
  const suite = suiteAtLevel(options);
  const level = options.level === 'required' ? options.level : undefined;
  const results = await runMatrix({
    ...options,
    clients: [client],
    suite,
    narrowedBy: { level },
    knownFailures: list,
  });
  if (file === undefined && (!baseline || allowPartialBaseline)) requireFullSupport(list, results, suite);

  // An incomplete run must not erase what the list knows.
  const updated = update && decide(results, [client]).obstacles.length === 0;
  const notices = updated ? repinNotices(results) : [];
  if (updated && file !== undefined) {
    updateKnownFailures(file, list, results, suite);
    list = loadKnownFailures(file);
  }

  const decision = decide(results, [client]);
  const compared =
    baseline && results.results.length > 0
      ? checkBaseline(baseline, results, suite, allowPartialBaseline)
      : undefined;
  const regressions = compared?.regressions ?? [];
  return {
    results,
    obstacles: [...decision.obstacles, ...(compared?.blockers ?? [])],
    objections: [
      ...decision.objections,
      ...unmatchedPatterns(list, results, suite),
      ...(regressions.length > 0
        ? [`${plural(regressions.length, 'case')} regressed since the baseline.`]
        : []),
    ],
    notices: [...notices, ...listNotices(list, results, suite), ...(compared?.notices ?? [])],
    regressions,
    updated,
  };
}
