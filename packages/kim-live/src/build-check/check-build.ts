import type { KimCell } from '@parsec-conformance/results';
import { distinct, plural, UserError } from '@parsec-conformance/support';
import {
  prepareService,
  type ProviderType,
  requireSoftHardware,
  serviceVersions,
} from '@parsec-conformance/targets';
import { type MatrixSelection, planMatrix, type StorePlan } from '../matrix/plan.js';
import { prepareReleases, type ReleaseOptions, writersOf } from '../matrix/prepare-releases.js';
import { gridRecording, readRecording, withRecording } from '../matrix/recordings.js';
import { runStores } from '../matrix/run-stores.js';
import { newestRelease } from '../matrix/versions.js';
import { compareFates, type FateChange } from './compare-fates.js';
import { featuresRemedy, hasProvider } from './probe-build.js';

export interface BuildCheckOptions extends Omit<MatrixSelection, 'readers'>, ReleaseOptions {
  /** The path of the build. */
  serviceBin: string;
  /** How many stores to try at once. By default, one for each core. */
  jobs?: number;
}

export interface KeyChange extends FateChange {
  /** Absent for a key that only the build lists. */
  application?: string;
  /** Such as `0.8.1/mbed-crypto-on-disk`. */
  store: string;
  scenario: string;
  detail?: string;
}

export interface BuildCheck {
  /** The newest known release, whose recorded outcomes the build is compared with. */
  baseline: string;
  /** `predicted` is the baseline's outcome, and a cell agrees unless a key in it fares worse. */
  cells: KimCell[];
  /** Every key whose fate is not what it is under the baseline. */
  changes: KeyChange[];
  storeCount: number;
  /** Those that the build lacks, and whose stores were therefore not tried. */
  providersLeftOut: ProviderType[];
}

function changesIn(store: StorePlan, { scenario, predicted, observed, detail }: KimCell): KeyChange[] {
  const { keys } = readRecording(gridRecording(store));
  const names = keys.map(({ name }) => name);
  return compareFates(predicted, observed, names).map((change) => ({
    ...change,
    application: keys.find(({ name }) => name === change.name)?.application,
    store: store.id,
    scenario,
    // The cell's detail is about its failing keys or its start, so it says nothing of a key that has gone.
    detail: ['unusable', 'blocked', 'unknown'].includes(change.after) ? detail : undefined,
  }));
}

function judged(cell: KimCell, changes: KeyChange[], reader: string, baseline: string): KimCell {
  const named = changes.map(({ name, before, after }) => `"${name}" was ${before}, and is now ${after}.`);
  const detail = [...named, cell.detail].filter(Boolean).join(' ') || undefined;
  return { ...cell, reader, baseline, agrees: !changes.some(({ worse }) => worse), detail };
}

function planStores(selection: MatrixSelection, baseline: string): StorePlan[] {
  const unrecorded = selection.writers?.find((version) => !serviceVersions.includes(version));
  if (unrecorded !== undefined) {
    throw new UserError(`There are no recorded stores of "${unrecorded}".`, {
      remedy: `Choose from ${serviceVersions.join(', ')}.`,
    });
  }
  return planMatrix({ ...selection, readers: [baseline] })
    .map(withRecording)
    .filter(({ cells }) => cells.length > 0);
}

/** Loads the recorded stores of every release under a build, and compares each key's fate with the newest release. */
export async function checkServiceBuild(options: BuildCheckOptions): Promise<BuildCheck> {
  const { serviceBin, signal } = options;
  const baseline = newestRelease;
  const planned = planStores(options, baseline);
  const build = await prepareService({ bin: serviceBin }, { signal });
  const providersLeftOut: ProviderType[] = [];
  for (const provider of distinct(planned.map((plan) => plan.provider))) {
    if (!(await hasProvider(build, provider))) providersLeftOut.push(provider);
  }
  const wanted = planned.filter(({ provider }) => !providersLeftOut.includes(provider));
  if (providersLeftOut.length > 0 && (wanted.length === 0 || options.providers !== undefined)) {
    throw new UserError(`${serviceBin} was built without ${providersLeftOut.join(' and ')}.`, {
      remedy: featuresRemedy,
    });
  }
  if (wanted.length === 0) {
    throw new UserError('No recorded store fits all of these choices.', { remedy: 'Leave one of them out.' });
  }
  await requireSoftHardware(wanted.map(({ provider }) => provider));

  const writers = await prepareReleases(wanted.flatMap(writersOf), options);
  const plans = wanted.filter((plan) => writersOf(plan).every((version) => writers.has(version)));
  const stores = await runStores(plans, {
    ...options,
    writer: (version) => writers.get(version)!,
    reader: () => build,
    predict: ({ scenario }, _prepared, _keys, store) =>
      readRecording(gridRecording(store)).outcomes[scenario.id]![baseline]!,
    describe: (cells) =>
      `${cells.filter(({ agrees }) => agrees).length} of ${plural(cells.length, 'cell')} as under ${baseline}`,
  });
  // A slash tells the path of a build from a release.
  const reader = serviceBin.includes('/') ? serviceBin : `./${serviceBin}`;
  const compared = stores.flatMap((cells, index) =>
    cells.map((cell) => ({ cell, changes: changesIn(plans[index]!, cell) })),
  );
  return {
    baseline,
    cells: compared.map(({ cell, changes }) => judged(cell, changes, reader, baseline)),
    changes: compared.flatMap(({ changes }) => changes),
    storeCount: plans.length,
    providersLeftOut,
  };
}
