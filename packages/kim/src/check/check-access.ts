// Whether the service's account may do to a store what start-up does.
import { dirname, join } from 'node:path';
import { internalApplication } from '../identifiers.js';
import type { Store } from '../store/store.js';
import type { Ledger } from './ledger.js';
import type { Situation } from './situation.js';

function checkReading(store: Store, { account }: Situation, ledger: Ledger): void {
  const deniedToUs = new Set(
    store.faults.filter(({ kind }) => kind === 'unreadable').map(({ location }) => location),
  );
  const isFolder = store.type === 'OnDisk';
  for (const path of deniedToUs) account.requireDeniedToo(path, store.access.get(path), isFolder);

  for (const [path, access] of store.access) {
    const lacksRead = (isFolder || path === store.path) && !account.may('read', access);
    const lacksSearch = (isFolder || path === dirname(store.path)) && !account.may('search', access);
    if (!deniedToUs.has(path) && !lacksRead && !lacksSearch) continue;
    const message = `This cannot be read by ${account.label}.`;
    ledger.report('fatal', path, { code: 'store-unreadable', message });
  }
}

function checkChanging(store: Store, { release, account }: Situation, ledger: Ledger): void {
  const internalFolder = join(store.path, internalApplication);
  const keepsInternalFolder = store.type === 'OnDisk' && release.internalKeys;
  const modesSet = [release.setsStoreMode && store.path, keepsInternalFolder && internalFolder];
  for (const path of modesSet.filter((path) => path !== false)) {
    if (account.mayChangeMode(store.access.get(path))) continue;
    const message = `Each start sets the mode of this path, which ${account.label} does not own.`;
    ledger.report('fatal', path, { code: 'store-not-owned', message });
  }
  const makesInternalFolder = keepsInternalFolder && !store.access.has(internalFolder);
  if (makesInternalFolder && !account.may('write', store.access.get(store.path))) {
    const message = `The folder ${internalApplication}/ has to be made here, and ${account.label} may not.`;
    ledger.report('fatal', store.path, { code: 'store-not-writable', message });
  }
}

/** Each of these stops the service on the device, and is ordinary in a copy. Files cannot tell the two apart. */
function checkSignsOfACopy(store: Store, { release, account }: Situation, ledger: Ledger): void {
  if (!release.setsStoreMode) return;
  const unlessCopy = `Unless this is only a copy, ${release.version} cannot set its mode, and does not start.`;
  if (account.cannotOwn(store.access.get(store.path))) {
    const message = `The store belongs to root, and the config does not let the service run as root. ${unlessCopy}`;
    ledger.report('warning', store.path, { code: 'store-not-owned', message });
  }
  if (store.isReadOnly) {
    const message = `The store is on a read-only file system. ${unlessCopy}`;
    ledger.report('warning', store.path, { code: 'store-not-writable', message });
  }
}

export function checkAccess(store: Store, situation: Situation, ledger: Ledger): void {
  checkReading(store, situation, ledger);
  checkChanging(store, situation, ledger);
  checkSignsOfACopy(store, situation, ledger);
}
