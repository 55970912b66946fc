import { type Content, markup } from '../markup.js';

interface Line {
  path: string;
  text: string;
}

const deepest = 32;

function isNested(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  return Array.isArray(value) ? value.some(isNested) : Object.keys(value).length > 0;
}

function linesOf(value: object, parent: string, depth: number): Line[] {
  return Object.entries(value).flatMap(([key, child]: [string, unknown]) => {
    const path = `${parent}${key}.`;
    const label = `${'  '.repeat(depth)}${Array.isArray(value) ? `[${key}]` : key}:`;
    if (!isNested(child)) return [{ path, text: `${label} ${JSON.stringify(child)}` }];
    if (depth === deepest) return [{ path, text: `${label} …` }];
    return [{ path, text: label }, ...linesOf(child, path, depth + 1)];
  });
}

/** The lines at or under a path. Where this side lacks the field, the nearest line above it stands in. */
function linesAt(lines: Line[], differing: string): Line[] {
  const path = `${differing.replace(/\[(\d+)\]/g, '.$1')}.`;
  const within = lines.filter((line) => line.path.startsWith(path));
  return within.length > 0 ? within : lines.filter((line) => path.startsWith(line.path)).slice(-1);
}

/** A decoded message, one field a line. Only fields that the judge found wrong are marked: others may differ freely. */
export function fieldTree(message: unknown, differingPaths: string[]): Content {
  if (!isNested(message)) return markup`<pre>${JSON.stringify(message)}</pre>`;
  const lines = linesOf(message, '', 0);
  const marked = new Set(differingPaths.flatMap((path) => linesAt(lines, path)));
  return markup`<pre>${lines.map((line) => [marked.has(line) ? markup`<mark>${line.text}</mark>` : line.text, '\n'])}</pre>`;
}
