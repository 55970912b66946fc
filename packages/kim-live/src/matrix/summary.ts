import type { Fate } from '@parsec-conformance/kim';

/**
 * Puts a whole cell in a few words that lose nothing, so that two outcomes are the same exactly when
 * their words are: "loads", "blocked", or "loads; rsa-sign deleted".
 */
export function summariseCell(
  starts: boolean,
  keys: readonly { name: string; fate: Fate | 'absent' }[],
): string {
  const fates = keys.map(({ fate }) => fate);
  const count = (fate: string): number => fates.filter((other) => other === fate).length;
  // In a tie the last key's fate leads, since the first key is the one that gets damaged.
  const [commonest] = fates.toReversed().sort((one, other) => count(other) - count(one));
  const exceptions = keys.filter(({ fate }) => fate !== commonest).map(({ name, fate }) => `${name} ${fate}`);
  const impliedByFates = starts === !fates.includes('blocked');
  return [commonest, ...exceptions, ...(impliedByFates ? [] : [starts ? 'starts' : 'does not start'])].join(
    '; ',
  );
}

/** The inverse of `summariseCell`: the fate of each named key, and of any other key that the summary names. */
export function fatesInSummary(summary: string, names: readonly string[]): Map<string, string> {
  const [commonest = '', ...rest] = summary.split('; ');
  const exceptions = rest
    .filter((part) => part !== 'starts' && part !== 'does not start')
    .map((part) => [part.slice(0, part.lastIndexOf(' ')), part.slice(part.lastIndexOf(' ') + 1)] as const);
  return new Map([...names.map((name) => [name, commonest] as const), ...exceptions]);
}
