// Runs the default matrix again and again while every core is kept busy, and compares the verdicts.
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { readResults } from '@parsec-conformance/results';
import { makeScratchFolder } from '@parsec-conformance/support';
import { cliPath, costOfNode, report } from './measure.js';

const runs = 20;
const out = makeScratchFolder().path;
for (let core = 0; core < availableParallelism(); core += 1) new Worker('for (;;);', { eval: true }).unref();

/** @type {Map<string, Set<string>>} */
const verdicts = new Map();
for (let run = 1; run <= runs; run += 1) {
  const { seconds } = costOfNode([cliPath, 'run', '--out', out], { env: { GOPROXY: 'off' } });
  console.error(`Run ${run} of ${runs} took ${seconds.toFixed(1)} s.`);
  for (const result of (await readResults(out)).results) {
    const cell = `${result.client} ${result.case}`;
    verdicts.set(cell, (verdicts.get(cell) ?? new Set()).add(result.verdict));
  }
}

const changed = [...verdicts].filter(([, seen]) => seen.size > 1).map(([cell]) => cell);
report(
  `verdicts that changed over ${runs} runs`,
  changed.length,
  { atMost: 0 },
  changed.join(', ') || `${verdicts.size} compared`,
);
