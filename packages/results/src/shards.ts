import { plural, UserError } from '@parsec-conformance/support';
import type { Results } from './schema.js';

export interface NamedResults {
  /** What messages call this part: usually its path. */
  name: string;
  results: Results;
}

const shardOf = ({ results }: NamedResults): { index: number; count: number } =>
  results.shard ?? { index: 1, count: 1 };

function describeShard(part: NamedResults): string {
  const { index, count } = shardOf(part);
  return count === 1 ? 'the whole suite' : `shard ${index}/${count}`;
}

const longestListOfMissing = 10;

function checkClient(client: string, parts: NamedResults[]): void {
  const byIndex = new Map<number, NamedResults>();
  const [first] = parts;
  if (!first) return;
  const { count } = shardOf(first);
  for (const part of parts) {
    const { index, count: ownCount } = shardOf(part);
    if (ownCount !== count) {
      throw new UserError(
        `${client} was split in two ways: ${first.name} has ${describeShard(first)}, and ${part.name} has ${describeShard(part)}.`,
        { remedy: 'Give every run of one client the same N in --shard I/N.' },
      );
    }
    const duplicate = byIndex.get(index);
    if (duplicate) {
      throw new UserError(
        `${duplicate.name} and ${part.name} both have ${describeShard(part)} for ${client}.`,
        {
          remedy: 'Leave one of them out.',
        },
      );
    }
    byIndex.set(index, part);
  }
  const missing: string[] = [];
  for (let index = 1; index <= count && missing.length < longestListOfMissing; index++) {
    if (!byIndex.has(index)) missing.push(`${index}/${count}`);
  }
  if (missing.length > 0) {
    const total = count - byIndex.size;
    const names = `${missing.join(', ')}${total > missing.length ? ', …' : ''}`;
    throw new UserError(`${plural(total, 'shard is', 'shards are')} missing for ${client}: ${names}.`, {
      remedy: `Add the results of the run with --shard ${missing[0]}, or make that run again.`,
    });
  }
}

/** Each client must have each of its shards once. Different clients may be split differently. */
export function checkShards(parts: NamedResults[]): void {
  const idsIn = ({ results }: NamedResults): string[] => results.clients.map(({ id }) => id);
  for (const client of new Set(parts.flatMap(idsIn))) {
    checkClient(
      client,
      parts.filter((part) => idsIn(part).includes(client)),
    );
  }
}
