import { chmodSync, copyFileSync, readFileSync } from 'node:fs';
import { ParsecClient } from 'parsec-node-client';
import { prepareService, ServiceExitedError } from '@parsec-conformance/targets';
import { parse } from 'smol-toml';
import { onTestFinished } from 'vitest';
import { shellWord } from '@parsec-conformance/support';
import { testFolder } from '../../../test/helpers/cli.js';
import { serviceScript } from '../../../test/helpers/service.js';
import { buildService } from '../../targets/src/services/build.js';
import { serviceRelease } from '../../targets/src/services/releases.js';

const services = new Map();

/** A release that root starts, and that runs as another account. That account may not be able to reach the cache. */
async function prepareAs(uid, version) {
  const folder = testFolder();
  chmodSync(folder, 0o755);
  copyFileSync((await buildService(serviceRelease(version), {})).bin, `${folder}/parsec`);
  const bin = serviceScript(`[ "$1" = --config ] && chown ${uid} "$2" "$(dirname "$2")"
    exec setpriv --reuid ${uid} --regid ${uid} --clear-groups ${shellWord(`${folder}/parsec`)} "$@"`);
  return prepareService({ bin });
}

/** Starts a release on a private socket until the test ends. Gives nothing if it exits before it listens. */
export async function start(version, configPath, workdir, env = {}, uid = process.geteuid()) {
  if (!services.has(version)) services.set(version, prepareService(version));
  const service = uid === process.geteuid() ? services.get(version) : prepareAs(uid, version);
  const config = parse(readFileSync(configPath, 'utf8'));
  try {
    const running = await (await service).start({ config, workdir, env });
    onTestFinished(() => running.stop());
    return running;
  } catch (error) {
    if (error instanceof ServiceExitedError) return undefined;
    throw error;
  }
}

export const connect = (running, application = 'app') =>
  ParsecClient.connect({ endpoint: `unix:${running.socketPath}`, application });
