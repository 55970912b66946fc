import { makeScratchFolder } from '@parsec-conformance/support';
import { cliPath, costOfNode, report, sideBySide } from './measure.js';

const out = makeScratchFolder().path;
/** @param {string[]} args @returns {import('./measure.js').Cost} */
const cli = (...args) => costOfNode([cliPath, ...args, '--out', out], { env: { GOPROXY: 'off' } });

const { matrix, ...gates } = sideBySide(5, {
  matrix: () => cli('run'),
  node: () => cli('gate', '--client', 'node'),
  'rust@0.16.0': () => cli('gate', '--client', 'rust@0.16.0'),
});

// The gate's own target is in fuzz.js.
const column = Math.min(...Object.values(gates).map(({ seconds }) => seconds));
report(
  'default matrix over its quicker column',
  matrix.seconds / column,
  { atMost: 3 },
  `${matrix.seconds.toFixed(2)} s`,
);
