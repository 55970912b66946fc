import { shippedPath } from '@parsec-conformance/support';
import { cliPath, costOfNode, report, sideBySide } from './measure.js';

const { bare, ...programs } = sideBySide(41, {
  bare: () => costOfNode(['-e', '0']),
  'parsec-conformance': () => costOfNode([cliPath, '--help']),
  'parsec-mock': () => costOfNode([shippedPath('packages/cli/bin/parsec-mock.cjs'), '--help']),
});

for (const [name, { seconds }] of Object.entries(programs)) {
  const detail = `${(seconds * 1000).toFixed(0)} ms against ${(bare.seconds * 1000).toFixed(0)} ms`;
  report(`${name} --help over node -e 0`, seconds / bare.seconds, { atMost: 2 }, detail);
}
