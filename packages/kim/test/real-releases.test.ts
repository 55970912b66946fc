import { existsSync } from 'node:fs';
import sqlite from 'node-sqlite3-wasm';
import { serviceVersions } from '@parsec-conformance/targets';
import { describe, expect, test } from 'vitest';
import { coldBuildMs, skipsLiveTests, skipsWithout } from '../../../test/helpers/needs.js';
import { checkUpgrade } from '../src/index.js';
import { connect, start } from './real-service.js';
import { buildScenario, scenarioCases } from './scenarios/index.js';

// CI builds three releases. Asking for live tests by name gets them all.
const versions = process.env.PARSEC_CONFORMANCE_LIVE ? serviceVersions : ['0.6.0', '0.8.1', '1.5.0'];

function isStored({ location }) {
  const [, path, row] = /^(.*) row (\d+)$/.exec(location) ?? [];
  if (row === undefined) return existsSync(location);
  const database = new sqlite.Database(path);
  try {
    database.exec('PRAGMA locking_mode = EXCLUSIVE');
    return database.get('SELECT 1 FROM key_mapping WHERE rowid = ?', Number(row)) !== null;
  } finally {
    database.close();
  }
}

async function observe(key, running) {
  if (!isStored(key)) return 'deleted';
  if (running === undefined) return 'blocked';
  const client = await connect(running, key.application);
  const listed = (await client.listKeys()).find(({ name }) => name === key.name);
  if (listed === undefined) return 'hidden';
  const use = listed.attributes.usage.includes('SIGN_HASH')
    ? client.signHash(key.name, listed.attributes.algorithm, Buffer.alloc(32, 1))
    : client.exportKey(key.name);
  return use.then(
    () => 'loads',
    () => 'unusable',
  );
}

describe.skipIf(skipsLiveTests())('real releases', { timeout: coldBuildMs }, () => {
  test.for(scenarioCases.filter(({ real, to }) => real && versions.includes(to)))(
    '$title, on $to',
    async (scenario, { skip }) => {
      const { device, options } = buildScenario(scenario);
      skip(options.serviceUid !== undefined && skipsWithout(process.geteuid() === 0, 'root'));
      const { keys } = await checkUpgrade(options);
      const configPath = options.newConfigPath ?? options.configPath;
      const running = await start(scenario.to, configPath, device.folder, {}, options.serviceUid);
      const fates = {};
      for (const key of keys) fates[key.name] = await observe(key, running);
      expect({ starts: running !== undefined, fates }).toEqual({
        starts: scenario.starts,
        fates: scenario.fates,
      });
    },
  );
});
