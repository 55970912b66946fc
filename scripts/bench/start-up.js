// Small jobs, in which starting is most of the time.
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import { makeScratchFolder, shippedPath, writeFileAtomically } from '@parsec-conformance/support';
import { cliPath, costOfNode, report, sideBySide } from './measure.js';

const out = makeScratchFolder().path;
/** @param {string} store @returns {string[]} */
const checkOf = (store) => [
  'kim',
  'check',
  `--config=${shippedPath('fixtures/key-stores/1.3.0', store, 'config.toml')}`,
  '--to=1.5.0',
];
const jobs = [
  {
    what: 'run of five cases',
    atMost: 6,
    args: ['run', '--client=node', '--case=discovery/ping', `--out=${out}`],
  },
  { what: 'kim check of four keys on disk', atMost: 3, args: checkOf('mbed-crypto-on-disk') },
  { what: 'kim check of four keys in SQLite', atMost: 3, args: checkOf('mbed-crypto-sqlite') },
];

// The targets were set on a machine where Node loads extra certificates. That adds the same time to both sides, and
// so flatters the ratio: the plain one is printed too.
const certificates = join(out, 'certificates.pem');
writeFileAtomically(certificates, rootCertificates.join('\n'));
const env = { NODE_EXTRA_CA_CERTS: certificates };

/** @param {import('./measure.js').Cost} cost @returns {string} */
const inMs = ({ seconds }) => `${(seconds * 1000).toFixed(0)} ms`;

for (const { what, atMost, args } of jobs) {
  const { bare, command, plainBare, plain } = sideBySide(21, {
    bare: () => costOfNode(['-e', '0'], { env }),
    command: () => costOfNode([cliPath, ...args], { env }),
    plainBare: () => costOfNode(['-e', '0']),
    plain: () => costOfNode([cliPath, ...args]),
  });
  const plainRatio = (plain.seconds / plainBare.seconds).toFixed(2);
  const detail = `${inMs(command)} against ${inMs(bare)}; without extra certificates ${plainRatio}, ${inMs(plain)} against ${inMs(plainBare)}`;
  report(`${what} over node -e 0`, command.seconds / bare.seconds, { atMost }, detail);
}
