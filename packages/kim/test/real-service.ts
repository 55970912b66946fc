import { readFileSync } from 'node:fs';
import { ParsecClient } from 'parsec-conformance/client';
import { prepareService, ServiceExitedError } from 'parsec-conformance/targets';
import { parse } from 'smol-toml';
import { onTestFinished } from 'vitest';

const services = new Map();

/** Starts a release on a private socket until the test ends. Gives nothing if it exits before it listens. */
export async function start(version, configPath, workdir, env = {}) {
  if (!services.has(version)) services.set(version, prepareService(version));
  const config = parse(readFileSync(configPath, 'utf8'));
  try {
    const running = await (await services.get(version)).start({ config, workdir, env });
    onTestFinished(() => running.stop());
    return running;
  } catch (error) {
    if (error instanceof ServiceExitedError) return undefined;
    throw error;
  }
}

export const connect = (running, application = 'app') =>
  ParsecClient.connect({ endpoint: `unix:${running.socketPath}`, application });
