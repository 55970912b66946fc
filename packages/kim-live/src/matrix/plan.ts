import { distinct, UserError } from '@parsec-conformance/support';
import { checkServiceVersion, type ProviderType, serviceVersions } from '@parsec-conformance/targets';
import compare from 'semver/functions/compare.js';
import { choose } from '../choose.js';
import { allManagers, allProviders, firstWithSqlite, type Scenario, scenarios } from './scenarios.js';
import { isAtLeast } from './versions.js';
import type { Manager, StoreRecipe } from './write-store.js';

/** Each list that is given narrows the grid. A writer or reader may also be a published version outside it. */
export interface MatrixSelection {
  writers?: readonly string[];
  readers?: readonly string[];
  providers?: readonly string[];
  managers?: readonly string[];
  scenarios?: readonly string[];
}

export interface CellPlan {
  reader: string;
  scenario: Scenario;
}

/** One store to write, and every cell that starts from it. */
export interface StorePlan extends StoreRecipe {
  /** Such as `0.6.0/pkcs11-on-disk`. */
  id: string;
  writer: string;
  usedUnder: string | undefined;
  cells: CellPlan[];
  /** The folder of a recording to load, so that the writer need not be built. */
  recording?: string;
}

const providerNames: Record<ProviderType, string> = {
  MbedCrypto: 'mbed-crypto',
  Pkcs11: 'pkcs11',
  Tpm: 'tpm',
};
const managerNames: Record<Manager, string> = { OnDisk: 'on-disk', SQLite: 'sqlite' };

function emptyPlan(writer: string, provider: ProviderType, manager: Manager, scenario: Scenario): StorePlan {
  const { keys = 'usual', usedUnder } = scenario;
  const parts = [
    providerNames[provider],
    managerNames[manager],
    keys !== 'usual' && keys,
    usedUnder && 'used',
  ];
  return {
    id: `${writer}/${parts.filter(Boolean).join('-')}`,
    writer,
    provider,
    manager,
    keys,
    usedUnder,
    cells: [],
  };
}

function chooseReleases(versions: readonly string[] = serviceVersions): string[] {
  versions.forEach(checkServiceVersion);
  return distinct(versions).sort(compare);
}

export function planMatrix(selection: MatrixSelection = {}): StorePlan[] {
  const writers = chooseReleases(selection.writers);
  const readers = chooseReleases(selection.readers);
  const providers = choose('provider', allProviders, selection.providers);
  const managers = choose('manager', allManagers, selection.managers);
  const scenarioIds = choose('scenario', [...new Set(scenarios.map(({ id }) => id))], selection.scenarios);
  const plans = new Map<string, StorePlan>();
  for (const scenario of scenarios.filter(({ id }) => scenarioIds.includes(id))) {
    const kinds = providers
      .filter((provider) => scenario.providers.includes(provider))
      .flatMap((provider) => managers.map((manager) => ({ provider, manager })))
      .filter(({ manager }) => scenario.managers.includes(manager));
    for (const { provider, manager } of kinds) {
      for (const writer of writers.filter(
        (version) => manager === 'OnDisk' || isAtLeast(version, firstWithSqlite),
      )) {
        const fresh = emptyPlan(writer, provider, manager, scenario);
        const plan = plans.get(fresh.id) ?? fresh;
        const chosen = readers.filter((reader) => scenario.pairs?.(writer, reader) ?? true);
        plan.cells.push(...chosen.map((reader) => ({ reader, scenario })));
        if (plan.cells.length > 0) plans.set(plan.id, plan);
      }
    }
  }
  if (plans.size > 0) return [...plans.values()];
  throw new UserError('No cell of the matrix fits all of these choices.', {
    remedy: 'Leave one of them out.',
  });
}
