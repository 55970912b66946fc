// Stores that real releases wrote, with what those releases listed.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { repository, testFolder } from '../../../test/helpers/cli.js';
import { inspectStore, isKeyFileName, migrateStore, readStore } from '../src/index.js';

const recordings = join(repository, 'fixtures/key-stores');
const stores = readdirSync(recordings)
  .filter((release) => /^\d/.test(release))
  .flatMap((release) => readdirSync(join(recordings, release)).map((store) => `${release}/${store}`));

async function migrated(store, to = '1.5.0') {
  const out = join(testFolder(), 'new');
  const [from] = store.split('/');
  const migration = await migrateStore({
    configPath: join(recordings, store, 'config.toml'),
    from,
    to,
    out,
  });
  expect(migration.written).toBe(true);
  return out;
}

/** What the client's form of attributes and the store's have in common. */
function asListed({ key_type, key_bits, key_policy }) {
  const [[type, { curve_family: family }]] = Object.entries(key_type);
  const usage = Object.keys(key_policy.key_usage_flags).filter((flag) => key_policy.key_usage_flags[flag]);
  return { type: type.toUpperCase(), family, bits: key_bits, usage: usage.map((flag) => flag.toUpperCase()) };
}

test.for(stores)('inspect shows %s as its writer listed it', async (store) => {
  const path = ['mappings', 'mappings.sqlite3'].map((name) => join(recordings, store, name)).find(existsSync);
  const { keys, problems } = await inspectStore(path);
  const recorded = JSON.parse(readFileSync(join(recordings, store, 'recording.json'), 'utf8')).keys;
  expect(problems).toEqual([]);
  expect(keys.filter(({ internal }) => !internal)).toHaveLength(recorded.length);
  for (const { application, name, provider, attributes } of recorded) {
    const shown = keys.find((key) => key.application === application && key.name === name);
    const { algorithm, ...rest } = attributes;
    expect({ provider: shown.provider, ...asListed(shown.attributes) }).toEqual({ provider, ...rest });
    const words = JSON.stringify(shown.attributes.key_policy.key_algorithm).toUpperCase().match(/\w+/g);
    const parts = [...Object.values(algorithm), ...Object.values(algorithm.derivation ?? {})];
    expect(words, name).toEqual(
      expect.arrayContaining(parts.filter((part) => typeof part !== 'object').map(String)),
    );
  }
});

test('a converted key file has the header that 0.7.2 writes for the same attributes, and its own key', async () => {
  const [old, current] = ['0.6.0', '0.7.2'].map((release) =>
    join(recordings, release, 'mbed-crypto-on-disk-varied'),
  );
  // The last release that takes the deterministic key unchanged.
  const out = await migrated('0.6.0/mbed-crypto-on-disk-varied', '1.0.0');
  const names = readdirSync(old).filter(isKeyFileName);
  expect(names.length).toBeGreaterThan(20);
  for (const name of names) {
    const converted = readFileSync(join(out, name));
    expect(converted.toString('hex', 16, 48), name).toBe(
      readFileSync(join(current, name)).toString('hex', 16, 48),
    );
    const isMontgomeryPair = converted.readUInt16LE(32) === 0x7141;
    const key = readFileSync(join(old, name)).subarray(52);
    expect(converted.subarray(52), name).toEqual(isMontgomeryPair ? key.reverse() : key);
  }
});

test('migrated rows are those that 1.5.0 writes into SQLite itself', async () => {
  const rowsOf = async (folder) =>
    (await readStore(join(folder, 'mappings.sqlite3'))).records
      .map(({ application, name, row, content }) => ({ application, name, row, content }))
      .sort((one, other) => one.name.localeCompare(other.name));
  expect(await rowsOf(await migrated('1.5.0/mbed-crypto-on-disk'))).toEqual(
    await rowsOf(join(recordings, '1.5.0/mbed-crypto-sqlite')),
  );
});

test.for([
  ['0.7.2/tpm-on-disk', ['tpm-legacy-context']],
  ['1.5.0/tpm-on-disk', ['tpm-key-material', 'tpm-root-name']],
])('the ids in %s are told apart', async ([store, forms]) => {
  const { keys } = await inspectStore(join(recordings, store, 'mappings'));
  expect([...new Set(keys.map(({ id }) => id.form))].sort()).toEqual(forms);
});
