import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { Suite } from '@parsec-conformance/cases';
import { type Change, diffResults, type Results, resultsPath } from '@parsec-conformance/results';
import { plural, UserError } from '@parsec-conformance/support';
import { type CaseRef, firstReleaseCases, isAddedAfter, isShipped } from './known-failures/case-history.js';

export interface BaselineCheck {
  regressions: Change[];
  /** Why the baseline is not enough to check the run. */
  blockers: string[];
  notices: string[];
}

function identityOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    // Reading or writing the path will name the cause.
    return undefined;
  }
}

/** Compares files and not paths, since links, mounts and letter case give one file many paths. */
export function refuseToOverwrite(baseline: string, out: string): void {
  const identity = identityOf(resultsPath(baseline));
  const written = ['results.json', 'report.html', 'junit.xml', 'summary.md'].map((name) => join(out, name));
  const clash = identity && written.find((path) => identityOf(path) === identity);
  if (!clash) return;
  throw new UserError(`This run would overwrite its own baseline, ${clash}.`, {
    remedy: 'Give --out another folder, or copy the baseline elsewhere first.',
  });
}

/** Whether a case is missing from the baseline only because it did not exist yet. */
function isNewerThan({ suite, shard }: Results, testCase: CaseRef, suiteName: string): boolean {
  if (isShipped(testCase)) return isAddedAfter(suite.shippedCases ?? firstReleaseCases, testCase);
  // A user's cases have no history. The first release did not record its filters, so its results cannot tell.
  const wasNarrowed = shard ?? suite.filter?.cases ?? suite.filter?.level;
  return suite.shippedCases !== undefined && suite.name === suiteName && !wasNarrowed;
}

/** Compares one client's run with its baseline, which has to have a verdict on each case that existed then. */
export function checkBaseline(
  baseline: Results,
  results: Results,
  suite: Suite,
  allowPartial: boolean,
): BaselineCheck {
  const { comparisons, regressions, compared } = diffResults(baseline, results);
  if (comparisons === 0) {
    return {
      regressions,
      blockers: ['The baseline has no results for this client and these cases.'],
      notices: [],
    };
  }
  const verdicts = new Map(
    baseline.results
      .filter(({ client }) => client === compared[0]?.before)
      .map((one) => [one.case, one.verdict]),
  );
  const unjudged = suite.cases.filter(({ id }) => (verdicts.get(id) ?? 'error') === 'error');
  const missing = unjudged.filter((one) => verdicts.has(one.id) || !isNewerThan(baseline, one, suite.name));
  const newer = unjudged.length - missing.length;
  const notices = newer > 0 ? [`${plural(newer, 'case is', 'cases are')} newer than the baseline.`] : [];
  if (!missing[0]) return { regressions, blockers: [], notices };
  const gap = `The baseline has no verdict on ${missing.length} of ${plural(suite.cases.length, 'case')}, such as ${missing[0].id}.`;
  return allowPartial
    ? { regressions, blockers: [], notices: [...notices, gap] }
    : { regressions, blockers: [`${gap} Use a complete run, or add --allow-partial-baseline.`], notices };
}
