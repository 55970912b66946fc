import { loadCases } from '@parsec-conformance/cases';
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

const cases = loadCases();
// A client with a timeout gives up before a longer delay is over.
const waits = cases.flatMap(({ client, steps }) =>
  steps.map(({ delivery }) => Math.min(delivery.delay_ms ?? 0, client.timeout_ms ?? Infinity)),
);
const longestWait = Math.max(...waits) / 1000;
for (const [client, { seconds }] of Object.entries(gates)) {
  const detail = `${seconds.toFixed(2)} s for ${cases.length} cases, with a wait of ${longestWait} s`;
  report(
    `gate of ${client}, seconds beyond the longest wait`,
    seconds - longestWait,
    { atMost: 1.5 },
    detail,
  );
}
const column = Math.min(...Object.values(gates).map(({ seconds }) => seconds));
report(
  'default matrix over its quicker column',
  matrix.seconds / column,
  { atMost: 3 },
  `${matrix.seconds.toFixed(2)} s`,
);
