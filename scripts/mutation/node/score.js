// Scores the conformance suite against bugs planted in the Node client: see docs/mutation-score.md.
import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { parseArgs } from 'node:util';
import { Stryker } from '@stryker-mutator/core';
import { shippedPath } from '@parsec-conformance/support';
import { concurrencyOf, runScore } from '../command.js';
import { formatPercent } from '../percent.js';
import config from './stryker.config.js';

/** @typedef {import('@stryker-mutator/api/core').MutantResult} MutantResult */

// The measured score, rounded down. Raise it when the score rises.
const minPercent = 91;

/** @param {MutantResult} mutant */
function describe({ fileName, location: { start, end }, status, replacement }) {
  const line = readFileSync(fileName, 'utf8').split('\n')[start.line - 1];
  const original = line.slice(start.column - 1, end.line === start.line ? end.column - 1 : undefined);
  const change = `${original}  ->  ${replacement.replace(/\s+/g, ' ')}`;
  return `${relative('.', fileName)}:${start.line} ${status}: ${change}`;
}

/** @param {MutantResult[]} mutants */
function printScore(mutants) {
  // Stryker's own score counts a timeout as a kill, and leaves errors out. Here both count against the suite.
  const counted = mutants.filter(({ status }) => status !== 'Ignored');
  const missed = counted.filter(({ status }) => status !== 'Killed');
  const killed = counted.length - missed.length;
  const percent = (100 * killed) / counted.length;

  const byPlace = new Intl.Collator('en', { numeric: true }).compare;
  for (const line of missed.map(describe).sort(byPlace)) console.log(line);
  const score = formatPercent(killed, counted.length);
  console.log(`\nKilled ${killed} of ${counted.length} mutants: ${score}. The minimum is ${minPercent}%.`);
  console.log(`Left out: ${mutants.length - counted.length} in message texts.`);
  return percent;
}

await runScore(async () => {
  const { values } = parseArgs({ options: { concurrency: { type: 'string' } } });
  const concurrency = concurrencyOf(values.concurrency);
  process.chdir(shippedPath());
  return printScore(await new Stryker({ ...config, concurrency }).runMutationTest()) >= minPercent;
});
