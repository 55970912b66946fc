import { type ServiceConfig, tableAt } from '../config/read-config.js';
import type { ServiceUser } from '../device/device.js';
import { type Access, permissionDenied } from '../store/files.js';
import type { Store } from '../store/store.js';

const permissionBits = { read: 4, write: 2, search: 1 } as const;

export function allowsRoot(config: ServiceConfig): boolean {
  return tableAt(config.document, 'core_settings')['allow_root'] === true;
}

/** The account that the service runs under. Where its groups are unknown, it may do whatever a group may. */
export class Account {
  readonly uid: number | undefined;
  /** Whether its uid is known and the files have their real owners. Only then are owners and write bits checked. */
  readonly stated: boolean;
  readonly #gids: readonly number[] | undefined;
  readonly #mayBeRoot: boolean;
  /** The owner and group of the store, unless root owns it. */
  readonly #ofStore: Access | undefined;

  constructor(user: ServiceUser | number | undefined, config: ServiceConfig, stores: readonly Store[]) {
    const known = typeof user === 'number' ? { uid: user, ownersKept: true } : user;
    // Root's rights do not depend on the owners of the files.
    const stated: ServiceUser | undefined = known?.ownersKept || known?.uid === 0 ? known : undefined;
    const statedUid = stated?.uid;
    this.#gids = stated?.gids;
    this.#ofStore = stores.map(({ access, path }) => access.get(path)).find((access) => access?.owner);
    this.stated = statedUid !== undefined;
    this.#mayBeRoot = this.stated ? statedUid === 0 : allowsRoot(config);
    this.uid = statedUid ?? (this.#mayBeRoot ? undefined : this.#ofStore?.owner);
  }

  get label(): string {
    if (this.uid === undefined) return 'the service';
    return `the service (uid ${this.uid}${this.stated ? '' : ", the store's owner"})`;
  }

  may(action: keyof typeof permissionBits, access: Access | undefined): boolean {
    if (access === undefined || this.#mayBeRoot || (action === 'write' && !this.stated)) return true;
    return (access.mode & (this.#classesFor(access) * permissionBits[action])) !== 0;
  }

  /** Which of owner, group and others may apply to the account, as a mask. */
  #classesFor({ owner, group }: Access): number {
    if (this.uid === undefined) return 0o111;
    if (owner === this.uid) return 0o100;
    return this.#gids === undefined ? 0o011 : this.#gids.includes(group) ? 0o010 : 0o001;
  }

  /** Whether reading takes what the account may well lack: being root, or being in a group other than its store's. */
  doubtsReading(access: Access | undefined): boolean {
    const uid = this.uid ?? this.#ofStore?.owner;
    if (access === undefined || uid === undefined || uid === 0 || this.#gids) return false;
    const classes = access.owner === uid ? 0o100 : access.group === this.#ofStore?.group ? 0o010 : 0o001;
    return (access.mode & (classes * permissionBits.read)) === 0;
  }

  /** Whether the path is root's although the service, whose uid was not given, cannot be root. */
  cannotOwn(access: Pick<Access, 'owner'> | undefined): boolean {
    return !this.stated && !this.#mayBeRoot && access?.owner === 0;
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
