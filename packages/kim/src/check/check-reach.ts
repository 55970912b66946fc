// Whether a client can still reach a mapping that survives start-up.
import { shellWord } from '@parsec-conformance/support';
import {
  authenticatorName,
  authenticatorNumbers,
  type AuthenticatorType,
  providerByNumber,
} from '../identifiers.js';
import type { Store, StoreRecord } from '../store/store.js';
import type { FindingCause, FindingCollector } from './finding-collector.js';
import { authenticatorOf, type Startup, storeOf } from './startup.js';
import type { Claimed, LoadedStores } from './start-providers.js';

/** Whether any client could have this application name under this authenticator. */
export function isValidApplicationName(authenticator: AuthenticatorType, application: string): boolean {
  switch (authenticator) {
    case 'Direct':
      return application !== '';
    case 'UnixPeerCredentials':
      return /^(0|[1-9]\d*)$/.test(application) && Number(application) < 2 ** 32;
    case 'JwtSvid':
      return application.startsWith('spiffe://');
  }
}

function whyUnclaimed(record: StoreRecord, store: Store, startup: Startup): FindingCause {
  const kind = providerByNumber(record.provider);
  const ofType = startup.config.providers.filter(({ type }) => type === kind?.type);
  const onStore = ofType.find((provider) => storeOf(provider, startup) === store);
  if (record.row && kind?.uuid !== record.row.providerUuid) {
    const message = `will be hidden: its provider_uuid, "${record.row.providerUuid}", is not exactly any provider's.`;
    return { code: 'provider-renamed', message };
  }
  if (record.row && onStore && onStore.name !== record.row.providerName) {
    const message = `will not be listed, and its name stays taken: its provider was "${record.row.providerName}" and is now "${onStore.name}".`;
    return { code: 'provider-renamed', message };
  }
  if (ofType.length === 0)
    return { code: 'provider-not-running', message: 'will be hidden: the config has no such provider.' };
  // Pointing the provider at this store would hide the keys in the store that it has now.
  return {
    code: 'provider-not-running',
    message: 'will be hidden: its provider does not use this store.',
    remedy: `If its key is still wanted, run kim migrate with --merge ${shellWord(store.path)}`,
  };
}

function whyUnreachable(
  { row, application = '' }: StoreRecord,
  authenticator: AuthenticatorType,
): string | undefined {
  if (row?.authenticator !== undefined && row.authenticator !== authenticatorNumbers[authenticator]) {
    return `it belongs to a client of ${authenticatorName(row.authenticator) ?? row.authenticator}, and the service uses ${authenticator}`;
  }
  return isValidApplicationName(authenticator, application)
    ? undefined
    : `no client can have that name under ${authenticator}`;
}

export function checkReach(
  loaded: LoadedStores,
  claimed: Claimed,
  startup: Startup,
  collector: FindingCollector,
): void {
  const authenticator = authenticatorOf(startup.config, startup.release);
  for (const [store, records] of loaded) {
    for (const record of records) {
      // For a record that stops the service, a second finding would only be noise.
      if (record.internal || collector.statusOf(record).isFatal) continue;
      const providerRuns = claimed.get(record)?.runs;
      if (providerRuns === undefined) collector.lose(record, 'hidden', whyUnclaimed(record, store, startup));
      if (providerRuns === false) collector.assign(record, 'hidden');
      const reason = whyUnreachable(record, authenticator);
      if (reason !== undefined)
        collector.lose(record, 'hidden', { code: 'key-unreachable', message: `will be hidden: ${reason}.` });
    }
  }
}
