// kim check on stores of 10,000 and 100,000 Mbed Crypto keys, each with its key file.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeScratchFolder, shippedPath } from '@parsec-conformance/support';
import { cliPath, costOfNode, report, sideBySide } from './measure.js';

const sample = shippedPath('fixtures/key-stores/1.5.0/mbed-crypto-on-disk');
const sampleMapping = readFileSync(join(sample, 'mappings/YXBw/1/cnNhLXNpZ24='));
const sampleKeyFile = readFileSync(join(sample, '0000000000000002.psa_its'));
const keysPerApplication = 1000;
const idOffset = 8;

/** @param {string} name @returns {string} */
const base64 = (name) => Buffer.from(name).toString('base64');

/** @param {number} count @returns {{ OnDisk: string, SQLite: string }} The configs of two stores with these keys. */
function makeStores(count) {
  const folder = makeScratchFolder().path;
  for (let index = 0; index < count; index += 1) {
    const id = index + 2;
    const parent = join(folder, 'mappings', base64(`app${Math.floor(index / keysPerApplication)}`), '1');
    if (index % keysPerApplication === 0) mkdirSync(parent, { recursive: true });
    sampleMapping.writeUInt32LE(id, idOffset);
    writeFileSync(join(parent, base64(`key${index}`)), sampleMapping);
    writeFileSync(join(folder, `${id.toString(16).padStart(16, '0')}.psa_its`), sampleKeyFile);
  }
  const config = join(folder, 'config.toml');
  copyFileSync(join(sample, 'config.toml'), config);
  const out = join(folder, 'migrated');
  costOfNode([cliPath, 'kim', 'migrate', '--config', config, '--from=1.5.0', '--to=1.5.0', '--out', out]);
  return { OnDisk: config, SQLite: join(out, 'config.toml') };
}

/** @param {string} config @returns {() => import('./measure.js').Cost} */
const checkOf = (config) => () =>
  costOfNode([cliPath, 'kim', 'check', '--config', config, '--to=1.5.0', '--json'], { withMemory: true });

const [few, many] = [makeStores(10_000), makeStores(100_000)];
for (const manager of /** @type {const} */ (['OnDisk', 'SQLite'])) {
  const { small, large } = sideBySide(3, { small: checkOf(few[manager]), large: checkOf(many[manager]) });
  const times = `${large.seconds.toFixed(2)} s against ${small.seconds.toFixed(2)} s`;
  report(`${manager}, 100,000 mappings over 10,000`, large.seconds / small.seconds, { atMost: 12 }, times);
  const memory = `${small.megabytes.toFixed(0)} MB for 10,000`;
  report(`${manager}, peak MB for 100,000`, large.megabytes, { atMost: 500 }, memory);
}
