import { groupBy, plural } from '@parsec-conformance/support';
import { formatPercent } from '../percent.js';
import { parts } from './build/scope.js';
import { explainedSurvivors } from './explained-survivors.js';

/** @typedef {import('./saved-results.js').MutantResult} MutantResult */

/** @param {string} label @param {MutantResult[]} results @returns {string} */
function scoreLine(label, results) {
  const counted = results.filter(({ status }) => status !== 'does not compile').length;
  const killed = results.filter(({ status }) => status === 'killed').length;
  const score = `killed ${killed} of ${plural(counted, 'mutant')}, ${formatPercent(killed, counted)}`;
  return `${label}: ${score}. Left out: ${results.length - counted} that do not compile.`;
}

/** @param {MutantResult} result */
function explanationOf({ name, status }) {
  return explainedSurvivors.find(
    (entry) => entry.status === status && entry.names.some((one) => one.test(name)),
  );
}

/**
 * Prints the survivors by reason, then the scores.
 * @param {MutantResult[]} results
 * @param {Record<string, string>} versions
 * @returns {boolean} Whether every survivor has an explanation, and every explanation a survivor.
 */
export function printReport(results, versions) {
  const survivors = results.filter(({ status }) => status !== 'killed' && status !== 'does not compile');
  const byExplanation = groupBy(survivors, explanationOf);
  for (const entry of [...explainedSurvivors, undefined]) {
    const group = byExplanation.get(entry);
    if (!group) continue;
    console.log(`${entry?.reason ?? 'Not explained'} (${group.length}):`);
    for (const { name, status } of group) console.log(`  ${name} (${status})`);
    console.log();
  }
  for (const { crate, folder } of parts) {
    const own = results.filter(({ name }) => name.startsWith(`${crate}/${folder}/`));
    console.log(scoreLine(`${crate} ${versions[crate]}, ${folder}`, own));
  }
  console.log(scoreLine('In all', results));

  const unused = explainedSurvivors
    .flatMap(({ names }) => names)
    .filter((pattern) => !survivors.some(({ name }) => pattern.test(name)));
  for (const pattern of unused)
    console.log(`No survivor matches ${pattern}: remove it from explained-survivors.js.`);
  const unexplained = byExplanation.get(undefined)?.length ?? 0;
  if (unexplained > 0) {
    const count = plural(unexplained, 'survivor is', 'survivors are');
    console.log(`${count} not explained: add a case, or a reason in explained-survivors.js.`);
  }
  return unused.length === 0 && unexplained === 0;
}
