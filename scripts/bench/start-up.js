// Small jobs, in which starting is most of the time.
import { makeScratchFolder, shippedPath } from '@parsec-conformance/support';
import { cliPath, costOfNode, report, sideBySide } from './measure.js';

const out = makeScratchFolder().path;
const config = shippedPath('fixtures/key-stores/1.3.0/mbed-crypto-on-disk/config.toml');
const jobs = [
  {
    what: 'run of five cases',
    atMost: 6,
    args: ['run', '--client=node', '--case=discovery/ping', `--out=${out}`],
  },
  { what: 'kim check of four keys', atMost: 3, args: ['kim', 'check', `--config=${config}`, '--to=1.5.0'] },
];

for (const { what, atMost, args } of jobs) {
  const { bare, command } = sideBySide(21, {
    bare: () => costOfNode(['-e', '0']),
    command: () => costOfNode([cliPath, ...args]),
  });
  const detail = `${(command.seconds * 1000).toFixed(0)} ms against ${(bare.seconds * 1000).toFixed(0)} ms`;
  report(`${what} over node -e 0`, command.seconds / bare.seconds, { atMost }, detail);
}
