import { didYouMean, UserError } from '@parsec-conformance/support';
import picomatch from 'picomatch';

export function isExactId(pattern: string): boolean {
  return /^[\w./-]+$/.test(pattern);
}

/** A pattern is an id, the start of ids up to a slash (such as a topic), or a glob whose `*` also spans slashes. */
export function idMatcher(pattern: string): (id: string) => boolean {
  if (pattern === '') return () => false;
  if (!isExactId(pattern)) {
    const matches = picomatch(pattern, { bash: true, dot: true });
    return (id) => matches(id);
  }
  const prefix = pattern.endsWith('/') ? pattern : `${pattern}/`;
  return (id) => id === pattern || id.startsWith(prefix);
}

/** The items that any pattern matches, in their own order. A pattern that matches nothing is an error. */
export function selectById<T extends { id: string }>(
  items: readonly T[],
  patterns: readonly string[],
  where = '',
): T[] {
  const selected = new Set<T>();
  for (const pattern of patterns) {
    const matches = idMatcher(pattern);
    const found = items.filter(({ id }) => matches(id));
    if (found.length === 0) {
      const ids = items.map(({ id }) => id);
      throw new UserError(`${where}"${pattern}" selects no case.`, { remedy: didYouMean(pattern, ids) });
    }
    for (const item of found) selected.add(item);
  }
  return items.filter((item) => selected.has(item));
}
