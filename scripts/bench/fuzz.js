import { join } from 'node:path';
import { makeScratchFolder } from '@parsec-conformance/support';
import { buildFirstRelease } from './checkout.js';
import { cliPath, costOfNode, report, sideBySide } from './measure.js';

const folder = makeScratchFolder().path;
/** @param {string[]} args @returns {import('./measure.js').Cost} */
const cli = (...args) => costOfNode([cliPath, ...args, '--out', folder], { withMemory: true });

const firstCliPath = join(buildFirstRelease(), 'packages/cli/bin/parsec-conformance.cjs');

for (const client of ['node', 'rust@0.16.0']) {
  /** @param {number} count @returns {import('./measure.js').Cost} */
  const fuzzOf = (count) => cli('fuzz', '--client', client, '--seed', '1', '--count', String(count));
  const { yardstick, gate, fuzz } = sideBySide(3, {
    yardstick: () =>
      costOfNode([firstCliPath, 'gate', '--client', client, '--out', folder], { withMemory: true }),
    gate: () => cli('gate', '--client', client),
    fuzz: () => fuzzOf(20_000),
  });
  /** @param {string} what @param {import('./measure.js').Cost} cost @param {number} atMost @returns {void} */
  const reportTime = (what, { seconds }, atMost) =>
    report(
      `${client}: ${what} over the first release's gate`,
      seconds / yardstick.seconds,
      { atMost },
      `${seconds.toFixed(1)} s against ${yardstick.seconds.toFixed(1)} s`,
    );
  reportTime('the whole gate', gate, 1.5);
  reportTime('20,000 generated cases', fuzz, 8);

  const { megabytes } = fuzzOf(100_000);
  const detail = `${megabytes.toFixed(0)} MB against ${fuzz.megabytes.toFixed(0)} MB`;
  report(
    `${client}: peak memory of 100,000 cases over 20,000`,
    megabytes / fuzz.megabytes,
    { atMost: 1.2 },
    detail,
  );
}
