import type { ClientEntry, Results } from '@parsec-conformance/results';
import { groupBy, plural } from '@parsec-conformance/support';

/** "a, b, c and 4 more". */
export function firstFew(names: string[], count: number): string {
  const shown = names.slice(0, count).join(', ');
  return names.length > count ? `${shown} and ${names.length - count} more` : shown;
}

/** `rust@0.12.0, 0.13.0; node`: releases of one client share its name. */
export function listClients(ids: string[]): string {
  return [...groupBy(ids, (id) => /^\w+@(?=\d)/.exec(id)?.[0] ?? id)]
    .map(([prefix, [first, ...rest]]) => [first, ...rest.map((id) => id.slice(prefix.length))].join(', '))
    .join('; ');
}

/** A column's heading in two short lines: `rust` over `0.16.0`. */
export function headingOf(client: ClientEntry): [string, string] {
  const [, kind = client.id, rest = client.version ?? ''] = /^(\w+)[@:](.+)$/s.exec(client.id) ?? [];
  // A Go pseudo-version or a whole commit hash is known by the first 7 digits of the commit.
  const commit = /^(?:v.*\d{14}-)?([\da-f]{7})[\da-f]{5,33}$/.exec(rest)?.[1];
  return [kind, commit ?? rest];
}

/** "filtered to 5 of 733 cases", if some cases were left out. */
export function describeFilter({ suite: { filter } }: Results): string | undefined {
  return filter && `filtered to ${filter.selected} of ${plural(filter.total, 'case')}`;
}

/** What was run, when and how, in a few short phrases. */
export function factsOf({ suite, cases, shard, runtime, startedAt, toolVersion }: Results): string[] {
  return [
    cases.length > 0 && `${plural(cases.length, 'case')}${suite.name && ` of suite ${suite.name}`}`,
    suite.filter?.cases?.map((pattern) => `--case ${pattern}`).join(' '),
    suite.filter?.level && `--level ${suite.filter.level}`,
    shard && `shard ${shard.index} of ${shard.count}`,
    runtime === 'container' && 'in containers',
    startedAt.replace(/^(.{10})T(.{5}).*Z$/, '$1 $2 UTC'),
    toolVersion && `parsec-conformance ${toolVersion}`,
  ].filter((fact): fact is string => Boolean(fact));
}
