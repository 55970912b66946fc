import { type ServiceConfig, tableAt } from '../config/read-config.js';
import { type Access, permissionDenied, type Store } from '../store/store.js';

const permissionBits = { read: 4, write: 2, search: 1 } as const;

export function allowsRoot(config: ServiceConfig): boolean {
  return tableAt(config.document, 'core_settings')['allow_root'] === true;
}

/** The account that the service runs under. Its groups are unknown, so whatever a group may do, it may. */
export class Account {
  readonly uid: number | undefined;
  /** Whether the user named it. A copy seldom keeps owners and write bits, so only then are those judged. */
  readonly stated: boolean;
  readonly #mayBeRoot: boolean;

  constructor(statedUid: number | undefined, config: ServiceConfig, stores: readonly Store[]) {
    const storeOwner = stores.map((store) => store.access.get(store.path)?.owner).find(Boolean);
    this.stated = statedUid !== undefined;
    this.#mayBeRoot = this.stated ? statedUid === 0 : allowsRoot(config);
    this.uid = statedUid ?? (this.#mayBeRoot ? undefined : storeOwner);
  }

  get label(): string {
    if (this.uid === undefined) return 'the service';
    return `the service (uid ${this.uid}${this.stated ? '' : ", the store's owner"})`;
  }

  may(action: keyof typeof permissionBits, access: Access | undefined): boolean {
    if (access === undefined || this.#mayBeRoot || (action === 'write' && !this.stated)) return true;
    const classes = this.uid === undefined ? 0o111 : access.owner === this.uid ? 0o100 : 0o011;
    return (access.mode & (classes * permissionBits[action])) !== 0;
  }

  mayChangeMode(access: Access | undefined): boolean {
    return access === undefined || !this.stated || this.#mayBeRoot || access.owner === this.uid;
  }

  /** For a path that we could not read: throws unless the service cannot read it either. */
  requireDeniedToo(path: string, access: Access | undefined, isFolder: boolean): void {
    const serviceMay = this.may('read', access) && (!isFolder || this.may('search', access));
    const isOurs = !this.stated && access?.owner === process.geteuid?.();
    if (serviceMay && !isOurs) throw permissionDenied(path);
  }
}
