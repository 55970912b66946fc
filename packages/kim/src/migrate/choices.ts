// Finds the records that the user asks to leave out or to rename.
import { resolve } from 'node:path';
import { didYouMean, escapeControls, groupBy, shellWord, UserError } from '@parsec-conformance/support';
import type { Device } from '../device/device.js';
import { isNamed, keySelector, type Store, type StoreRecord } from '../store/store.js';
import type { MigrateOptions } from './migration.js';
import type { MigrationSources } from './sources.js';

function selectorIfNamed(record: StoreRecord): string | undefined {
  return isNamed(record) && record.provider !== undefined ? keySelector(record) : undefined;
}

/** The records of the source stores, by both of the ways to name them. */
class RecordIndex {
  readonly #records: readonly StoreRecord[];
  readonly #bySelector: ReadonlyMap<string | undefined, readonly StoreRecord[]>;

  readonly #pathOf: (selector: string) => string;

  constructor(stores: readonly Store[], pathOf: (selector: string) => string) {
    this.#pathOf = pathOf;
    this.#records = stores.flatMap(({ records }) => records);
    this.#bySelector = groupBy(this.#records, selectorIfNamed);
  }

  /** The way to name a record that is shortest, yet unambiguous and safe to print. */
  selectorOf(record: StoreRecord): string {
    const selector = selectorIfNamed(record);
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
        remedy: `Name one by its location: ${named.map(({ location }) => shellWord(location)).join(' or ')}.`,
      });
    }
    const path = this.#pathOf(selector);
    const found =
      named.length > 0
        ? named
        : this.#records.filter(
            ({ location }) =>
              location === path || location.startsWith(`${path}/`) || location.startsWith(`${path} row `),
          );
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
  'repairCipherKeys' | 'repairDeterministicKeys' | 'trustFrom' | 'accept'
> {
  readonly leftOut: ReadonlySet<StoreRecord>;
  /** Stores that are not to be merged, and damaged databases of which whatever can still be read will do. */
  readonly leftOutPaths: ReadonlySet<string>;
  readonly newNames: ReadonlyMap<StoreRecord, string>;
  readonly newApplications: ReadonlyMap<string, string>;
  selectorOf(record: StoreRecord): string;
}

export function readChoices(
  options: MigrateOptions,
  { stores, disused }: MigrationSources,
  device: Device,
): Choices {
  const { leaveOut = [], rename = [], renameApplication = [] } = options;
  const { repairCipherKeys, repairDeterministicKeys, trustFrom, accept } = options;
  const pathOf = (selector: string): string => resolve(device.localPath(selector));
  const index = new RecordIndex(stores, pathOf);
  const wholePaths = new Set([
    ...stores.flatMap((store) => store.faults.map(({ location }) => location)),
    ...disused.map(({ path }) => path),
  ]);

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
    accept,
    leftOut: new Set(
      leaveOut.flatMap((selector) =>
        wholePaths.has(pathOf(selector)) ? [] : index.find(selector, '--leave-out'),
      ),
    ),
    leftOutPaths: new Set(leaveOut.map(pathOf)),
    newNames: new Map(
      rename.flatMap(({ from, to }) => index.find(from, '--rename').map((record) => [record, to] as const)),
    ),
    newApplications: new Map(renameApplication.map(({ from, to }) => [from, to])),
    selectorOf: (record) => index.selectorOf(record),
  };
}
