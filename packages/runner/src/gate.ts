import { existsSync } from 'node:fs';
import { loadSuite, type Suite } from 'parsec-conformance/cases';
import { type Change, diffResults, readResults, type Results } from 'parsec-conformance/results';
import { plural, UserError } from 'parsec-conformance/support';
import type { PrepareOptions } from 'parsec-conformance/targets';
import { decide } from './decision.js';
import { markKnownFailures } from './known-failures/apply.js';
import { loadKnownFailures } from './known-failures/list.js';
import { updateKnownFailures } from './known-failures/update.js';
import { runMatrix } from './matrix.js';
import { danglingEntries, type Run } from './run.js';

export interface GateOptions extends PrepareOptions {
  client: string;
  suite?: string;
  /** `required` leaves out the recommended cases. */
  level?: 'required' | 'recommended';
  /** A list to use in place of the ones that ship with this package. */
  knownFailuresFile?: string;
  /** The results.json of an earlier release, or its folder. */
  baseline?: string;
  /** Bring `knownFailuresFile` in line with the run, making it if need be, and judge by the new list. */
  update?: boolean;
}

export interface Gate extends Run {
  /** Cases that passed in the baseline and no longer do, listed as known or not. */
  regressions: Change[];
  updated: boolean;
}

function suiteAtLevel({ suite: name, level }: GateOptions): Suite {
  const suite = loadSuite(name);
  if (level !== 'required') return suite;
  const cases = suite.cases.filter((one) => one.level === level);
  if (cases.length === 0) throw new UserError(`The suite ${suite.name} has no required case.`);
  return { ...suite, cases };
}

function againstBaseline(
  baseline: Results | undefined,
  results: Results,
): Pick<Gate, 'regressions' | 'obstacles'> {
  if (!baseline || results.results.length === 0) return { regressions: [], obstacles: [] };
  const { comparisons, regressions } = diffResults(baseline, results);
  const obstacles = comparisons === 0 ? ['The baseline has no results for this client and these cases.'] : [];
  return { regressions, obstacles };
}

/** What the `gate` command does, short of writing reports and printing. */
export async function gate(options: GateOptions): Promise<Gate> {
  const { client, knownFailuresFile: file, update = false } = options;
  if (update && file === undefined) throw new UserError('There is no known-failures file to update.');
  const startsNewList = update && file !== undefined && !existsSync(file);
  let knownFailures = loadKnownFailures(startsNewList ? undefined : file);
  const baseline = options.baseline === undefined ? undefined : await readResults(options.baseline);
  const suite = suiteAtLevel(options);
  const results = await runMatrix({ ...options, clients: [client], suite, knownFailures });

  // A run that is not whole must not erase what the list knows.
  const updated = update && decide(results, [client]).obstacles.length === 0;
  if (updated && file !== undefined) {
    updateKnownFailures(file, knownFailures, results, suite.catalogue);
    knownFailures = loadKnownFailures(file);
    markKnownFailures(results, knownFailures);
  }

  const { obstacles, objections } = decide(results, [client]);
  const { regressions, obstacles: baselineObstacles } = againstBaseline(baseline, results);
  objections.push(...danglingEntries(results, knownFailures, suite));
  if (regressions.length > 0) {
    objections.push(
      `${plural(regressions.length, 'case')} passed in the baseline and no longer ${regressions.length === 1 ? 'does' : 'do'}.`,
    );
  }
  return { results, obstacles: [...obstacles, ...baselineObstacles], objections, regressions, updated };
}
