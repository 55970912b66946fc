import { escapeControls, groupBy, joinBlocks, plural } from 'parsec-conformance/support';
import type { Fate, KeyPrediction, Prediction } from '../check/prediction.js';
import {
  andMore,
  assumptionLines,
  coloursFor,
  findingBlocks,
  providerLabel,
  table,
  type ViewOptions,
} from './text.js';

const worstFirst: readonly Fate[] = ['deleted', 'blocked', 'hidden', 'unusable', 'unknown', 'loads'];
const keysShown = 40;

function keyTable(keys: readonly KeyPrediction[], { all }: ViewOptions): string[] {
  if (keys.length === 0) return [];
  const rank = ({ fate, findings }: KeyPrediction): number =>
    worstFirst.indexOf(fate) * 2 + (findings.length > 0 ? 0 : 1);
  const shown = keys.toSorted((one, other) => rank(one) - rank(other)).slice(0, all ? undefined : keysShown);
  const rows = shown.map((key) => [
    key.fate,
    key.application,
    providerLabel(key.provider),
    key.name,
    key.findings.join(', '),
  ]);
  return [
    ...table(['FATE', 'APPLICATION', 'PROVIDER', 'KEY', 'FINDINGS'], rows),
    ...andMore(keys.length - shown.length),
  ];
}

function dependencies(keys: readonly KeyPrediction[]): string[] {
  const groups = groupBy(
    keys.filter(({ fate }) => fate === 'unknown'),
    ({ dependsOn }) => dependsOn ?? '',
  );
  return [...groups].map(([dependsOn, group]) => `Unknown for ${plural(group.length, 'key')}: ${dependsOn}.`);
}

function verdict({ ok, starts, to, keys }: Prediction, options: ViewOptions): string {
  const { red, green, yellow } = coloursFor(options);
  const byFate = groupBy(keys, ({ fate }) => fate);
  const counts = worstFirst.flatMap((fate) =>
    byFate.has(fate) ? [`${byFate.get(fate)?.length} ${fate}`] : [],
  );
  const tally =
    keys.length === 0 ? 'There are no keys.' : `Of ${plural(keys.length, 'key')}: ${counts.join(', ')}.`;
  if (!starts) return `${red('Not safe')}: ${to} will not start. ${tally}`;
  if (keys.length === 0) return `${yellow('No keys were found')}. ${to} starts with none.`;
  if (!ok) return `${red('Not safe')}: ${to} starts, but keys are lost or at risk. ${tally}`;
  return `${green(byFate.has('unknown') ? 'Safe as far as files can show' : 'Safe')}: ${to} starts. ${tally}`;
}

export function renderPrediction(prediction: Prediction, options: ViewOptions = {}): string {
  const { stores, keys, findings, assumptions } = prediction;
  return joinBlocks([
    stores.map(
      ({ type, path }) => `${type === 'OnDisk' ? 'On-disk' : 'SQLite'} store ${escapeControls(path)}`,
    ),
    keyTable(keys, options),
    dependencies(keys),
    ...findingBlocks(findings, options),
    assumptionLines(assumptions),
    [verdict(prediction, options)],
  ]);
}
