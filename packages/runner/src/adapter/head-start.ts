// The Node client's adapter takes as long to start as the runner takes to load, so a run does both at once.
import {
  parseClientId,
  prepareClient,
  type PreparedClient,
  type PrepareOptions,
} from '@parsec-conformance/targets';
import { launchAdapter, type LaunchedAdapter } from './launch.js';

const unclaimed = new WeakMap<PreparedClient, LaunchedAdapter>();

/** The adapter that was started for this client, to the first who asks. */
export function claimStartedAdapter(client: PreparedClient): LaunchedAdapter | undefined {
  const adapter = unclaimed.get(client);
  unclaimed.delete(client);
  return adapter;
}

async function startAdapter(
  ids: readonly string[],
  { runtime, signal }: PrepareOptions,
): Promise<PreparedClient | undefined> {
  const [id, ...others] = ids;
  // Other clients need a build, or run a user's command. That waits until the options are known to be good.
  if (id === undefined || others.length > 0 || runtime === 'container') return undefined;
  try {
    if (parseClientId(id).language !== 'node') return undefined;
    const client = await prepareClient(id, { signal });
    unclaimed.set(client, await launchAdapter(client));
    return client;
  } catch {
    // The run meets the same error, and reports it in its place.
    return undefined;
  }
}

/** Gives `work` the only client of a run, with an adapter on its way, if the client allows that. */
export async function withHeadStart<T>(
  ids: readonly string[],
  options: PrepareOptions,
  work: (client: PreparedClient | undefined) => Promise<T>,
): Promise<T> {
  const client = await startAdapter(ids, options);
  try {
    return await work(client);
  } finally {
    if (client) await claimStartedAdapter(client)?.stop();
  }
}
