// Scores the conformance suite against bugs planted in the Rust client: see docs/mutation-score.md.
import { parseArgs } from 'node:util';
import { loadCases } from '@parsec-conformance/cases';
import { plural, shippedPath } from '@parsec-conformance/support';
import { concurrencyOf, runScore } from '../command.js';
import { prepareMutants } from './build/index.js';
import { measureCoverage } from './coverage.js';
import { MutantTester } from './mutant-tester.js';
import { printReport } from './report.js';
import { SavedResults } from './saved-results.js';

await runScore(async () => {
  const { values } = parseArgs({
    options: { concurrency: { type: 'string' }, resume: { type: 'boolean', default: false } },
  });
  const concurrency = concurrencyOf(values.concurrency);
  const { client, key, mutants, versions } = await prepareMutants({ progress: console.error });
  const cases = loadCases();
  console.error(`Running ${plural(cases.length, 'case')} without a mutant...`);
  const tester = new MutantTester(client, await measureCoverage(client, cases));

  const path = shippedPath('results/mutation/rust.jsonl');
  const results = new SavedResults(path, { buildKey: key, cases, resume: values.resume });
  const untested = mutants.filter(({ id }) => !results.has(id));
  console.error(`Testing ${plural(untested.length, 'mutant')}. Results go to ${path} as they come.`);
  const queue = untested.values();
  const testEach = async () => {
    for (const mutant of queue) results.add(mutant.id, { name: mutant.name, ...(await tester.test(mutant)) });
  };
  await Promise.all(Array.from({ length: concurrency }, testEach));
  return printReport(results.all(), versions);
});
