// Whether a client can still get at a mapping that survives start-up.
import {
  authenticatorName,
  authenticatorNumbers,
  type AuthenticatorType,
  providerByNumber,
} from '../identifiers.js';
import type { Store, StoreRecord } from '../store/store.js';
import type { Cause, FindingCollector } from './finding-collector.js';
import { authenticatorOf, type Startup, storeOf } from './startup.js';
import type { Claimed, LoadedStores } from './start-providers.js';

/** Whether any client could have this application name under this authenticator. */
export function canPresent(authenticator: AuthenticatorType, application: string): boolean {
  switch (authenticator) {
    case 'Direct':
      return application !== '';
    case 'UnixPeerCredentials':
      return /^(0|[1-9]\d*)$/.test(application) && Number(application) < 2 ** 32;
    case 'JwtSvid':
      return application.startsWith('spiffe://');
  }
}

function whyUnclaimed(record: StoreRecord, store: Store, startup: Startup): Cause {
  const kind = providerByNumber(record.provider);
  const ofType = startup.config.providers.filter(({ type }) => type === kind?.type);
  const onStore = ofType.find((provider) => storeOf(provider, startup) === store);
  if (record.row && kind?.uuid !== record.row.providerUuid) {
    const message = `will be hidden: its provider_uuid, "${record.row.providerUuid}", is not exactly any provider's.`;
    return {
      code: 'provider-renamed',
      message,
      remedy: 'Set provider_uuid to the UUID of its provider, in lower case with hyphens.',
    };
  }
  if (record.row && onStore && onStore.name !== record.row.providerName) {
    const message = `will not be listed, and its name stays taken: its provider was "${record.row.providerName}" and is now "${onStore.name}".`;
    return { code: 'provider-renamed', message };
  }
  const reason =
    ofType.length === 0 ? 'the config has no such provider' : 'its provider does not run on this store';
  return { code: 'provider-not-running', message: `will be hidden: ${reason}.` };
}

function whyUnreachable(
  { row, application = '' }: StoreRecord,
  authenticator: AuthenticatorType,
): string | undefined {
  if (row?.authenticator !== undefined && row.authenticator !== authenticatorNumbers[authenticator]) {
    return `it belongs to a client of ${authenticatorName(row.authenticator) ?? row.authenticator}, and the service uses ${authenticator}`;
  }
  return canPresent(authenticator, application)
    ? undefined
    : `no client can have that name under ${authenticator}`;
}

export function checkReach(
  loaded: LoadedStores,
  claimed: Claimed,
  startup: Startup,
  collector: FindingCollector,
): void {
  const { config, oldConfig, release, from } = startup;
  const authenticator = authenticatorOf(config, release);
  const oldAuthenticator = authenticatorOf(oldConfig, from);
  let passesOn = false;
  for (const [store, records] of loaded) {
    for (const record of records) {
      // For a record that stops the service, a second finding would only be noise.
      if (record.internal || collector.statusOf(record).isFatal) continue;
      const providerRuns = claimed.get(record);
      if (providerRuns === undefined) collector.lose(record, 'hidden', whyUnclaimed(record, store, startup));
      if (providerRuns === false) collector.assign(record, 'hidden');
      const reason = whyUnreachable(record, authenticator);
      if (reason === undefined) passesOn ||= record.row === undefined;
      else
        collector.lose(record, 'hidden', { code: 'key-unreachable', message: `will be hidden: ${reason}.` });
    }
  }
  if (passesOn && authenticator !== oldAuthenticator) {
    const message = `The authenticator changes from ${oldAuthenticator} to ${authenticator}. Each key goes to whoever presents its application name.`;
    collector.report('warning', config.path, { code: 'authenticator-changed', message });
  }
}
