// Control characters, line separators and the marks that reorder text on screen.
const unsafeCharacters = /[\p{Cc}\u2028\u2029\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]/gu;

/** Makes untrusted text safe to print on one line of a terminal. */
export function escapeControls(text: string): string {
  return text.replace(unsafeCharacters, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x100
      ? `\\x${code.toString(16).padStart(2, '0')}`
      : `\\u${code.toString(16).padStart(4, '0')}`;
  });
}

/** Like `escapeControls`, but keeps line breaks. */
export function escapeControlsInLines(text: string): string {
  return text.split('\n').map(escapeControls).join('\n');
}

/** Indented JSON that is safe to print: the same value, with control characters escaped. */
export function printableJson(value: unknown): string {
  return JSON.stringify(value, undefined, 2).replace(unsafeCharacters, (character) =>
    character === '\n' ? character : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

const itemsPerChunk = 100;

/** The text of `printableJson` in pieces, for a document whose lists are too long to hold as one text. */
export function* printableJsonPieces(document: object): Generator<string> {
  const fields = Object.entries(document).filter(([, value]) => value !== undefined);
  yield '{';
  for (const [index, [name, value]] of fields.entries()) {
    if (index > 0) yield ',';
    if (!Array.isArray(value) || value.length === 0) {
      yield printableJson({ [name]: value as unknown }).slice('{'.length, -'\n}'.length);
      continue;
    }
    const opening = `\n  ${printableJson(name)}: [`;
    for (let start = 0; start < value.length; start += itemsPerChunk) {
      // Two levels deep, so that the items are indented as they are in the document.
      const nested = printableJson([value.slice(start, start + itemsPerChunk)]);
      yield (start === 0 ? opening : ',') + nested.slice('[\n  ['.length, -'\n  ]\n]'.length);
    }
    yield '\n  ]';
  }
  yield fields.length > 0 ? '\n}' : '}';
}

/** Quotes one word of a command that a user may paste into a POSIX shell. */
export function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** `plural(1, 'case')` is "1 case"; `plural(2, 'case')` is "2 cases". */
export function plural(count: number, one: string, many: string = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** Joins blocks of lines, with an empty line between those that are not empty. */
export function joinBlocks(blocks: readonly (readonly string[])[]): string {
  return `${blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}
