import { escapeControls, groupBy, joinBlocks, plural } from '@parsec-conformance/support';
import type { BuildCheck, KeyChange } from './check-build.js';

const storesShown = 5;
const detailLength = 200;

function keyLabel({ name, application }: KeyChange): string {
  return application === undefined ? name : `${JSON.stringify(name)} of ${JSON.stringify(application)}`;
}

/** One key name with one change of fate, and the stores in which that happens. */
function changeLines(changes: KeyChange[], baseline: string): string[] {
  const first = changes[0]!;
  const { before, after, detail } = first;
  const stores = [...groupBy(changes, ({ store }) => store)].map(
    ([store, some]) =>
      `in ${store} (${some[0].scenario}${some.length > 1 ? ` and ${plural(some.length - 1, 'other scenario')}` : ''})`,
  );
  const unshown = stores.length - storesShown;
  const lines = [
    ...stores.slice(0, storesShown),
    ...(unshown > 0 ? [`and in ${plural(unshown, 'more store')}`] : []),
    ...(detail ? [detail.slice(0, detailLength)] : []),
  ];
  return [
    `  ${after.padEnd(10)} ${keyLabel(first)} (under ${baseline}: ${before})`,
    ...lines.map((line) => `${' '.repeat(13)}${line}`),
  ];
}

function section(title: string, changes: KeyChange[], baseline: string): string[] {
  const alike = groupBy(changes, (change) => JSON.stringify([keyLabel(change), change.before, change.after]));
  return changes.length === 0
    ? []
    : [title, ...[...alike.values()].flatMap((some) => changeLines(some, baseline))];
}

function conclusion({ baseline, cells, changes, storeCount }: BuildCheck): string {
  if (cells.length === 0) return 'No store could be tried.';
  const worse = groupBy(
    changes.filter((change) => change.worse),
    ({ store, name }) => JSON.stringify([store, name]),
  ).size;
  const subject = worse === 0 ? 'No key fares' : plural(worse, 'key fares', 'keys fare');
  return `${subject} worse than under ${baseline} (${plural(storeCount, 'store')}, ${plural(cells.length, 'cell')}).`;
}

export function renderBuildCheck(check: BuildCheck): string {
  const { baseline, changes, providersLeftOut } = check;
  const blocks = [
    section(
      `Worse than under ${baseline}:`,
      changes.filter(({ worse }) => worse),
      baseline,
    ),
    section(
      'Different, but no worse:',
      changes.filter(({ worse }) => !worse),
      baseline,
    ),
    [
      ...providersLeftOut.map(
        (provider) => `Not checked: ${provider} stores, because the build lacks that provider.`,
      ),
      conclusion(check),
    ],
  ];
  return joinBlocks(blocks.map((lines) => lines.map(escapeControls)));
}
