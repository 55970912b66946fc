import { isDeepStrictEqual } from 'node:util';
import { type ListedAttributes, ParsecError, Provider } from 'parsec-node-client';
import { isValidApplicationName, type Fate, type ServiceConfig } from '@parsec-conformance/kim';
import { UserError } from '@parsec-conformance/support';
import {
  type ConfigTable,
  type PreparedService,
  type RunningService,
  ServiceExitedError,
} from '@parsec-conformance/targets';
import { connect } from './connect.js';
import { type StorePlace, watchForErasures } from './erasures.js';
import { keyId, type KeyName } from './key-name.js';
import { listAllKeys, type ListedKey } from './listing.js';
import { type KeyUse, exerciseKey, type Witness } from './use-key.js';

export interface ExpectedKey extends KeyName {
  /** If these are given, the key survives only if it still matches them. */
  attributes?: ListedAttributes;
  witness?: Witness;
}

export interface Outcome {
  /** `unknown` if we could not take its owner's identity. */
  fate: Fate;
  operation?: KeyUse['operation'];
  detail?: string;
}

export interface ObservedStore {
  starts: boolean;
  log: string;
  /** One for each expected key, in order. Of keys that share a name, the erased come first, then the listed one. */
  outcomes: Outcome[];
  /** Keys that the service lists, and that nobody expected. */
  unexpected: KeyName[];
}

/** A working directory that the service may do with as it likes. */
export interface ObserveOptions {
  service: PreparedService;
  workdir: string;
  config: ConfigTable;
  stores: readonly StorePlace[];
  keys: readonly ExpectedKey[];
  /** The authenticator that clients really use, if the config has Direct in its place. */
  realAuthenticator?: ServiceConfig['authenticator'];
  env?: Record<string, string>;
  progress?: (line: string) => void;
  signal?: AbortSignal;
}

const keysPerProgressLine = 1000;

async function tryKey(
  running: RunningService,
  key: ExpectedKey,
  listed: ListedKey,
  asUid: boolean,
): Promise<Outcome> {
  if (key.attributes && !isDeepStrictEqual(key.attributes, listed.attributes)) {
    return { fate: 'unusable', detail: `It is listed as ${JSON.stringify(listed.attributes)}.` };
  }
  const client = await connect(running, asUid ? undefined : key.application, key.provider);
  try {
    const { operation, failure } = await exerciseKey(client, listed, key.witness);
    return { fate: failure ? 'unusable' : 'loads', operation, detail: failure };
  } catch (error) {
    if (!(error instanceof ParsecError)) throw error;
    // A panic costs the service one connection. Only if it still answers is this key alone to blame.
    await (await connect(running, undefined, Provider.Core)).ping();
    return { fate: 'unusable', detail: error.message };
  }
}

async function tryKeys(
  running: RunningService,
  options: ObserveOptions,
  erased: boolean[],
): Promise<ObservedStore> {
  const { keys, config, progress, signal } = options;
  const authenticator = (config['authenticator'] as ConfigTable | undefined)?.['auth_type'];
  const ownUid = authenticator === 'UnixPeerCredentials' ? String(process.geteuid?.()) : undefined;
  const clientsUse = options.realAuthenticator ?? (ownUid === undefined ? 'Direct' : 'UnixPeerCredentials');
  const unclaimed = new Map((await listAllKeys(running, keys, ownUid)).map((key) => [keyId(key), key]));
  const outcomes: Outcome[] = [];
  for (const [index, key] of keys.entries()) {
    signal?.throwIfAborted();
    if (index > 0 && index % keysPerProgressLine === 0)
      progress?.(`Tried ${index} of ${keys.length} keys...`);
    const listed = erased[index] ? undefined : unclaimed.get(keyId(key));
    if (listed) unclaimed.delete(keyId(key));
    if (erased[index]) outcomes.push({ fate: 'deleted' });
    else if (!isValidApplicationName(clientsUse, key.application)) {
      outcomes.push({ fate: 'hidden', detail: 'No client can present this application name.' });
    } else if (ownUid !== undefined && key.application !== ownUid) {
      outcomes.push({ fate: 'unknown', detail: 'It belongs to another uid.' });
    } else
      outcomes.push(listed ? await tryKey(running, key, listed, ownUid !== undefined) : { fate: 'hidden' });
  }
  const unexpected = [...unclaimed.values()].map(({ application, name, provider }) => ({
    application,
    name,
    provider,
  }));
  return { starts: true, log: running.log(), outcomes, unexpected };
}

function markErased(keys: readonly KeyName[], erasures: Map<string, number>): boolean[] {
  return keys.map((key) => {
    const left = erasures.get(keyId(key)) ?? 0;
    erasures.set(keyId(key), left - 1);
    return left > 0;
  });
}

/** Starts a real service on a working directory, and sees what becomes of each key. It consults no prediction. */
export async function observe(options: ObserveOptions): Promise<ObservedStore> {
  const { service, workdir, config, env, keys, signal } = options;
  const erasures = await watchForErasures(options.stores);
  let running: RunningService;
  try {
    running = await service.start({ workdir, config, env, signal });
  } catch (error) {
    if (!(error instanceof ServiceExitedError)) throw error;
    const outcomes = markErased(keys, await erasures()).map((gone): Outcome => ({
      fate: gone ? 'deleted' : 'blocked',
    }));
    return { starts: false, log: error.log, outcomes, unexpected: [] };
  }
  const stop = (): void => void running.stop();
  signal?.addEventListener('abort', stop);
  try {
    return await tryKeys(running, options, markErased(keys, await erasures()));
  } catch (error) {
    signal?.throwIfAborted();
    if (!(error instanceof ParsecError)) throw error;
    throw new UserError(
      `The service started, then failed a request. ${error.message}\n${running.log().slice(-2000)}`,
      {
        cause: error,
      },
    );
  } finally {
    signal?.removeEventListener('abort', stop);
    await running.stop();
  }
}
