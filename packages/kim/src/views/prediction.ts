import { escapeControls, groupBy, joinBlocks, plural } from '@parsec-conformance/support';
import type { Fate, KeyPrediction, Prediction } from '../check/prediction.js';
import { describeSettings } from '../device/describe-settings.js';
import type { ViewOptions } from './options.js';
import { andMore, assumptionLines, coloursFor, findingBlocks, providerLabel, table } from './text.js';

const worstFirst: readonly Fate[] = ['deleted', 'blocked', 'hidden', 'unusable', 'unknown', 'loads'];
const keysShown = 40;

function keyTable(keys: readonly KeyPrediction[], { all }: ViewOptions): string[] {
  const hasTrouble = ({ fate, findings }: KeyPrediction): boolean =>
    findings.length > 0 || (fate !== 'loads' && fate !== 'unknown');
  if (!(all ? keys.length > 0 : keys.some(hasTrouble))) return [];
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
  return [...groups].map(
    ([dependsOn, group]) => `The fate of ${plural(group.length, 'key')} depends on ${dependsOn}.`,
  );
}

const fatePhrases: Readonly<Record<Fate, readonly [one: string, many: string]>> = {
  deleted: ['is deleted', 'are deleted'],
  blocked: ['is blocked', 'are blocked'],
  hidden: ['is hidden', 'are hidden'],
  unusable: ['is unusable', 'are unusable'],
  unknown: ['cannot be confirmed from the files', 'cannot be confirmed from the files'],
  loads: ['loads', 'load'],
};

/** Such as "All 4 keys load." or "1 key is deleted and 3 keys load." */
function countFates(fates: readonly Fate[]): string {
  const byFate = groupBy(fates, (fate) => fate);
  const counts = worstFirst.flatMap((fate) => {
    const count = byFate.get(fate)?.length;
    return count === undefined ? [] : [`${plural(count, 'key')} ${fatePhrases[fate][count === 1 ? 0 : 1]}`];
  });
  if (counts.length === 0) return 'There are no keys.';
  // Intl.ListFormat would take a sixth of a small check's time to start.
  const sentence = `${counts.join(', ').replace(/, (?!.*, )/, ' and ')}.`;
  if (counts.length > 1 || fates.length === 1 || byFate.has('unknown')) return sentence;
  return fates.length === 2 ? sentence.replace('2', 'Both') : `All ${sentence}`;
}

function summary({ ok, starts, to, keys, findings }: Prediction, options: ViewOptions): string {
  const { red, green, yellow } = coloursFor(options);
  const fates = keys.map(({ fate }) => fate);
  const counts = countFates(fates);
  if (!starts) return `${red('Not safe')}: ${to} will not start. ${counts}`;
  if (keys.length === 0) return `${(ok ? yellow : red)('No keys were found')}. ${to} starts with none.`;
  if (ok)
    return `${green(fates.includes('unknown') ? 'Safe as far as files can show' : 'Safe')}: ${to} starts. ${counts}`;
  const addsNone = findings.every(({ severity, existing }) => severity === 'warning' || existing);
  return addsNone && !fates.includes('deleted')
    ? `${yellow('Existing damage')}: ${to} starts, and the upgrade adds none. ${counts}`
    : `${red('Not safe')}: ${to} starts, but keys are lost or at risk. ${counts}`;
}

export function renderPrediction(prediction: Prediction, options: ViewOptions = {}): string {
  const { device, stores, keys, findings, assumptions } = prediction;
  return joinBlocks([
    [
      // A prediction that an earlier version saved has no device.
      ...(device ? describeSettings(device) : []),
      ...stores.map(
        ({ type, path }) => `${type === 'OnDisk' ? 'On-disk' : 'SQLite'} store: ${escapeControls(path)}`,
      ),
    ],
    keyTable(keys, options),
    dependencies(keys),
    ...findingBlocks(findings, options),
    assumptionLines(assumptions, options),
    [summary(prediction, options)],
  ]);
}
