// Finds the records that the user asks to leave out or to rename.
import { resolve } from 'node:path';
import { didYouMean, escapeControls, groupBy, shellWord, UserError } from 'parsec-conformance/support';
import { isNamed, type Store, type StoreRecord } from '../store/store.js';
import type { MigrateOptions } from './migration.js';

function keySelector(record: StoreRecord): string | undefined {
  return isNamed(record) && record.provider !== undefined
    ? `${record.application}/${record.provider}/${record.name}`
    : undefined;
}

/** The records of the source stores, by both of the ways to name them. */
class Index {
  readonly #records: readonly StoreRecord[];
  readonly #bySelector: ReadonlyMap<string | undefined, readonly StoreRecord[]>;

  constructor(stores: readonly Store[]) {
    this.#records = stores.flatMap(({ records }) => records);
    this.#bySelector = groupBy(this.#records, keySelector);
  }

  /** The way to name a record that is shortest, yet unambiguous and safe to print. */
  selectorOf(record: StoreRecord): string {
    const selector = keySelector(record);
    const usable =
      selector !== undefined &&
      this.#bySelector.get(selector)?.length === 1 &&
      escapeControls(selector) === selector;
    return usable ? selector : record.location;
  }

  find(selector: string, flag: string): readonly StoreRecord[] {
    const named = this.#bySelector.get(selector) ?? [];
    if (named.length > 1) {
      throw new UserError(`${flag} ${shellWord(selector)} could mean any of ${named.length} records.`, {
        remedy: `Name one by its place: ${named.map(({ location }) => shellWord(location)).join(' or ')}.`,
      });
    }
    const path = resolve(selector);
    const found =
      named.length > 0
        ? named
        : this.#records.filter(({ location }) => location === path || location.startsWith(`${path}/`));
    if (selector !== '' && found.length > 0) return found;
    throw new UserError(`${flag} ${shellWord(selector)} names nothing in the store.`, {
      remedy:
        didYouMean(
          selector,
          [...this.#bySelector.keys()].filter((known) => known !== undefined),
        ) ?? 'Name a key as APPLICATION/PROVIDER/NAME.',
    });
  }
}

export interface Choices extends Pick<
  MigrateOptions,
  'repairCipherKeys' | 'repairDeterministicKeys' | 'trustFrom'
> {
  readonly leftOut: ReadonlySet<StoreRecord>;
  /** Damaged databases of which the user accepts whatever can still be read. */
  readonly acceptedFaults: ReadonlySet<string>;
  readonly newNames: ReadonlyMap<StoreRecord, string>;
  readonly newApplications: ReadonlyMap<string, string>;
  selectorOf(record: StoreRecord): string;
}

export function readChoices(options: MigrateOptions, stores: readonly Store[]): Choices {
  const { leaveOut = [], rename = [], renameApplication = [] } = options;
  const { repairCipherKeys, repairDeterministicKeys, trustFrom } = options;
  const index = new Index(stores);
  const faults = new Set(stores.flatMap((store) => store.faults.map(({ location }) => location)));

  const applications = new Set(
    stores.flatMap(({ records }) => records.flatMap(({ application }) => application ?? [])),
  );
  for (const { from } of renameApplication.filter((renaming) => !applications.has(renaming.from))) {
    throw new UserError(`The store has no application "${from}".`, {
      remedy: didYouMean(from, [...applications]),
    });
  }
  return {
    repairCipherKeys,
    repairDeterministicKeys,
    trustFrom,
    leftOut: new Set(
      leaveOut.flatMap((selector) =>
        faults.has(resolve(selector)) ? [] : index.find(selector, '--leave-out'),
      ),
    ),
    acceptedFaults: new Set(leaveOut.map((selector) => resolve(selector))),
    newNames: new Map(
      rename.flatMap(({ from, to }) => index.find(from, '--rename').map((record) => [record, to] as const)),
    ),
    newApplications: new Map(renameApplication.map(({ from, to }) => [from, to])),
    selectorOf: (record) => index.selectorOf(record),
  };
}
