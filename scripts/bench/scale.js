import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeScratchFolder, shippedPath, writeFileAtomically } from '@parsec-conformance/support';
import { cliPath, costOfNode, report, sideBySide } from './measure.js';

const folder = makeScratchFolder().path;
const shipped = shippedPath('fixtures/cases');

/** @param {number} copies @returns {() => import('./measure.js').Cost} A run of that many copies of our cases. */
function runOf(copies) {
  const sources = Array.from({ length: copies }, (_, index) => `copy${index}`);
  const files = readdirSync(shipped, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.yaml'),
  );
  for (const copy of sources) {
    for (const name of files) {
      const renamed = readFileSync(join(shipped, name), 'utf8').replace(/^id: /gm, `id: ${copy}-`);
      writeFileAtomically(join(folder, copy, name), renamed);
    }
  }
  const suite = join(folder, `${copies}.yaml`);
  writeFileAtomically(suite, JSON.stringify({ sources }));
  const args = [cliPath, 'run', '--client', 'node', '--suite', suite, '--out', join(folder, 'results')];
  return () => costOfNode(args, { withMemory: true });
}

const { once, tenfold } = sideBySide(3, { once: runOf(1), tenfold: runOf(10) });
for (const [what, measure, unit] of /** @type {const} */ ([
  ['time', 'seconds', 's'],
  ["the runner's peak memory", 'megabytes', 'MB'],
])) {
  const detail = `${tenfold[measure].toFixed(1)} ${unit} against ${once[measure].toFixed(1)} ${unit}`;
  report(`ten times the cases, ${what}`, tenfold[measure] / once[measure], { atMost: 12 }, detail);
}
