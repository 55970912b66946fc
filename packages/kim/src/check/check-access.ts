// Whether the service's account may do to a store what start-up does.
import { dirname, join } from 'node:path';
import { internalApplication } from '../identifiers.js';
import type { Store } from '../store/store.js';
import type { FindingCollector } from './finding-collector.js';
import type { Startup } from './startup.js';

function checkReading(store: Store, { account }: Startup, collector: FindingCollector): void {
  const unreadableHere = new Set(
    store.faults.filter(({ kind }) => kind === 'unreadable').map(({ location }) => location),
  );
  const isFolder = store.type === 'OnDisk';
  for (const path of unreadableHere) account.requireDeniedToo(path, store.access.get(path), isFolder);

  for (const [path, access] of store.access) {
    const lacksRead = (isFolder || path === store.path) && !account.may('read', access);
    const lacksSearch = (isFolder || path === dirname(store.path)) && !account.may('search', access);
    if (!unreadableHere.has(path) && !lacksRead && !lacksSearch) continue;
    const message = `This path cannot be read by ${account.label}.`;
    collector.report('fatal', path, { code: 'store-unreadable', message });
  }
}

function checkWriting(store: Store, { release, account }: Startup, collector: FindingCollector): void {
  const internalFolder = join(store.path, internalApplication);
  const keepsInternalFolder = store.type === 'OnDisk' && release.internalKeys;
  const modesSet = [release.setsStoreMode && store.path, keepsInternalFolder && internalFolder];
  for (const path of modesSet.filter((path) => path !== false)) {
    if (account.mayChangeMode(store.access.get(path))) continue;
    const message = `Each start sets the mode of this path, which ${account.label} does not own.`;
    collector.report('fatal', path, { code: 'store-not-owned', message });
  }
  const makesInternalFolder = keepsInternalFolder && !store.access.has(internalFolder);
  if (makesInternalFolder && !account.may('write', store.access.get(store.path))) {
    const message = `The folder ${internalApplication}/ must be created here, and ${account.label} may not create it.`;
    collector.report('fatal', store.path, { code: 'store-not-writable', message });
  }
}

/** Each of these stops the service on the device, and is ordinary in a copy. Files cannot tell the two apart. */
function warnUnlessCopy(store: Store, { release, account }: Startup, collector: FindingCollector): void {
  if (!release.setsStoreMode) return;
  const unlessCopy = `Unless this is only a copy, ${release.version} cannot set its mode, and does not start.`;
  if (account.cannotOwn(store.access.get(store.path))) {
    const message = `The store belongs to root, and the config does not let the service run as root. ${unlessCopy}`;
    collector.report('warning', store.path, { code: 'store-not-owned', message });
  }
  if (store.isReadOnly) {
    const message = `The store is on a read-only file system. ${unlessCopy}`;
    collector.report('warning', store.path, { code: 'store-not-writable', message });
  }
}

export function checkAccess(store: Store, startup: Startup, collector: FindingCollector): void {
  checkReading(store, startup, collector);
  checkWriting(store, startup, collector);
  warnUnlessCopy(store, startup, collector);
}
