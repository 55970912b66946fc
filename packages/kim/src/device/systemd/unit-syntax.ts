// The syntax of systemd.syntax(7). It is not INI: keys repeat, lines continue, and comments stand alone.

export interface Assignment {
  readonly key: string;
  readonly value: string;
  /** The file's path on the device, and the line where the assignment starts. */
  readonly location: string;
}

function* logicalLines(text: string): Generator<[line: string, number: number]> {
  let joined = '';
  let start: number | undefined;
  for (const [index, line] of text.split('\n').entries()) {
    if (/^\s*[#;]/.test(line)) continue;
    start ??= index + 1;
    const continues = line.replaceAll('\\\\', '').endsWith('\\');
    joined += continues ? `${line.slice(0, -1)} ` : line;
    if (continues) continue;
    yield [joined.trim(), start];
    [joined, start] = ['', undefined];
  }
  if (start !== undefined) yield [joined.trim(), start];
}

/** The assignments of a unit file's or drop-in's [Service] section, in order. */
export function parseServiceSection(text: string, path: string): Assignment[] {
  const assignments: Assignment[] = [];
  let section = '';
  for (const [line, number] of logicalLines(text)) {
    const equals = line.indexOf('=');
    if (line.startsWith('[')) section = line;
    else if (section === '[Service]' && equals > 0) {
      const [key, value] = [line.slice(0, equals).trim(), line.slice(equals + 1).trim()];
      assignments.push({ key, value, location: `${path}:${number}` });
    }
  }
  return assignments;
}

const escapes: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  s: ' ',
  t: '\t',
  v: '\v',
  '\\': '\\',
  '"': '"',
  "'": "'",
  ';': ';',
};
const wordPieces = /(?:\\x[\da-fA-F]{2}|\\[0-3][0-7]{2})+|\\u[\da-fA-F]{4}|\\U000[\da-fA-F]{5}|\\?[^]/g;

function unescape(piece: string): string {
  if (!piece.startsWith('\\')) return piece;
  if (piece.length <= 2) return escapes[piece.slice(1)] ?? piece;
  if (/^\\u/i.test(piece)) return String.fromCodePoint(parseInt(piece.slice(2), 16));
  const codes = piece.split('\\').slice(1);
  return Buffer.from(
    codes.map((code) => (code.startsWith('x') ? parseInt(code.slice(1), 16) : parseInt(code, 8))),
  ).toString();
}

/** Splits a value at spaces outside quotes, and undoes quotes and C escapes. Gives nothing if a quote is open. */
export function splitWords(value: string): string[] | undefined {
  const words: string[] = [];
  let word: string | undefined;
  let quote: string | undefined;
  for (const [piece] of `${value} `.matchAll(wordPieces)) {
    if (piece === quote) quote = undefined;
    else if (quote === undefined && (piece === '"' || piece === "'")) [quote, word] = [piece, word ?? ''];
    else if (quote !== undefined || !/^[ \t\n]$/.test(piece)) word = (word ?? '') + unescape(piece);
    else if (word !== undefined) {
      words.push(word);
      word = undefined;
    }
  }
  return word === undefined ? words : undefined;
}

/** Of a setting that holds one value, the assignment that counts. An empty one restores the default. */
export function lastAssignment(assignments: readonly Assignment[], key: string): Assignment | undefined {
  const last = assignments.findLast((assignment) => assignment.key === key);
  return last?.value === '' ? undefined : last;
}

/** Of a setting that holds a list, the assignments after the last empty one, which clears it. */
export function listAssignments(assignments: readonly Assignment[], key: string): Assignment[] {
  const all = assignments.filter((assignment) => assignment.key === key);
  return all.slice(all.findLastIndex(({ value }) => value === '') + 1);
}

export function isTrue(value: string | undefined): boolean {
  return /^(1|y|yes|t|true|on)$/i.test(value ?? '');
}

/** Such as `User= at /etc/systemd/system/parsec.service:7`. */
export function describeAssignment({ key, location }: Assignment): string {
  return `${key}= at ${location}`;
}
