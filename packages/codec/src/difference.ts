export interface Difference {
  /** Such as `body.alg.ecdsa.hash_alg`. */
  path: string;
  expected: string;
  actual: string;
}

const maxCharactersShown = 64;

function isMapping(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isHex(text: string): boolean {
  return text.length % 2 === 0 && !/[^0-9a-f]/.test(text);
}

function quoted(text: string): string {
  return /^\w+$/.test(text) ? text : JSON.stringify(text);
}

/** Shows the part of a long text around `focus`. */
function showText(text: string, focus: number): string {
  if (text.length <= maxCharactersShown) return quoted(text);
  const start = Math.max(0, Math.min(focus, text.length) - 8) & ~1;
  const end = start + maxCharactersShown / 2;
  const part = `${start > 0 ? '…' : ''}${quoted(text.slice(start, end))}${end < text.length ? '…' : ''}`;
  const [unit, width] = isHex(text) ? ['byte', 2] : ['character', 1];
  return `${part} (${text.length / width} ${unit}s${start > 0 ? `, shown from ${unit} ${start / width}` : ''})`;
}

/** A value in a few words, for a message of one line. */
export function showValue(value: unknown): string {
  if (value === undefined) return 'nothing';
  if (typeof value === 'string') return showText(value, 0);
  const json = JSON.stringify(value);
  if (json.length <= 2 * maxCharactersShown) return json;
  return `${json.slice(0, 2 * maxCharactersShown)}…${Array.isArray(value) ? ` (${value.length} items)` : ''}`;
}

function textDifference(expected: string, actual: string, path: string): Difference {
  let first = 0;
  while (expected[first] === actual[first]) first += 1;
  return { path, expected: showText(expected, first), actual: showText(actual, first) };
}

function mappingDifferences(
  expected: Record<string, unknown>,
  actual: Record<string, unknown>,
  path: string,
): Difference[] {
  const [expectedKeys, actualKeys] = [Object.keys(expected), Object.keys(actual)];
  const keys = [...new Set([...expectedKeys, ...actualKeys])];
  const isOtherChoice = expectedKeys.length === 1 && actualKeys.length === 1 && keys.length === 2;
  if (isOtherChoice) return [{ path, expected: showValue(keys[0]), actual: showValue(keys[1]) }];
  return keys
    .filter((key) => expected[key] !== actual[key])
    .flatMap((key) => differences(expected[key], actual[key], path ? `${path}.${key}` : key));
}

/** Every place where two plain values differ, named from `path` down. */
export function differences(expected: unknown, actual: unknown, path: string = ''): Difference[] {
  if (expected === actual) return [];
  if (typeof expected === 'string' && typeof actual === 'string')
    return [textDifference(expected, actual, path)];
  if (isMapping(expected) && isMapping(actual)) return mappingDifferences(expected, actual, path);
  if (Array.isArray(expected) && Array.isArray(actual) && expected.length === actual.length) {
    return expected.flatMap((item, index) => differences(item, actual[index], `${path}[${index}]`));
  }
  return [{ path, expected: showValue(expected), actual: showValue(actual) }];
}

export function formatDifference({ path, expected, actual }: Difference): string {
  return `${path}: expected ${expected}, got ${actual}`;
}
