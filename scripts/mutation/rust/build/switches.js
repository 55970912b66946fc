// Puts all mutants into one program. Each function starts with a `match` that has one arm for each of its
// mutants, and the arm holds the function's whole body with that mutant's change.

/**
 * @typedef {import('./cargo-mutants.js').ListedMutant} ListedMutant
 * @typedef {import('./cargo-mutants.js').Position} Position
 * @typedef {import('./cargo-mutants.js').Span} Span
 * @typedef {ListedMutant & { id: number, functionId: number, body: Span }} Mutant
 */

/** @param {Position} a @param {Position} b @returns {number} */
const compare = (a, b) => a.line - b.line || a.column - b.column;

/** @param {Span} outer @param {Span} inner @returns {boolean} */
const contains = (outer, inner) =>
  compare(outer.start, inner.start) <= 0 && compare(inner.end, outer.end) <= 0;

/**
 * Numbers the mutants, and finds the function body of each: the span of a mutant that replaces that body.
 * @param {ListedMutant[]} listed
 * @returns {Mutant[]}
 */
export function numberMutants(listed) {
  return listed.map((mutant, id) => {
    // The first match is the outermost function, so that bodies never overlap.
    const functionId = listed.findIndex(
      ({ genre, file, span }) => genre === 'FnValue' && file === mutant.file && contains(span, mutant.span),
    );
    if (functionId < 0) throw new Error(`No function body is known for ${mutant.name}.`);
    return { ...mutant, id, functionId, body: listed[functionId].span };
  });
}

/** @param {string[]} lines @param {Position} position @returns {number} */
function offsetOf(lines, { line, column }) {
  const before = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
  return before + [...lines[line - 1]].slice(0, column - 1).join('').length;
}

/**
 * @param {string} source
 * @param {Mutant[]} mutants Those of this file.
 * @returns {{ text: string, mutantOfLine: (Mutant | undefined)[] }} Line 1 of the text is at index 0.
 */
export function addSwitches(source, mutants) {
  const lines = source.split('\n');
  /** @type {(from: Position, to: Position) => string} */
  const between = (from, to) => source.slice(offsetOf(lines, from), offsetOf(lines, to));
  /** @type {{ text: string, mutant?: Mutant }[]} */
  const pieces = [];
  let copiedTo = { line: 1, column: 1 };
  const functions = [...new Map(mutants.map(({ functionId, body }) => [functionId, body]))];
  for (const [functionId, body] of functions.sort(([, a], [, b]) => compare(a.start, b.start))) {
    const opening = `match crate::mutant_switch::active_mutant(${functionId}) {`;
    pieces.push({ text: between(copiedTo, body.start) + opening });
    for (const mutant of mutants.filter((one) => one.functionId === functionId)) {
      const { id, span, replacement } = mutant;
      const changed = `${between(body.start, span.start)}${replacement} ${between(span.end, body.end)}`;
      pieces.push({ text: `Some(${id}) => return { ${changed} },`, mutant });
    }
    pieces.push({ text: '_ => {} };' });
    copiedTo = body.start;
  }
  pieces.push({ text: source.slice(offsetOf(lines, copiedTo)) });
  return {
    text: pieces.map(({ text }) => text).join('\n'),
    mutantOfLine: pieces.flatMap(({ text, mutant }) => text.split('\n').map(() => mutant)),
  };
}
