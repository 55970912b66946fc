import { limits, messageOf, readTextFile, UserError } from '@parsec-conformance/support';
import { Composer, type CST, type Document, isNode, Lexer, LineCounter, Parser } from 'yaml';

export interface YamlDocument {
  readonly value: unknown;
  /** `file:line` of a place in the document, or of the nearest place around it that exists. */
  locate(path?: readonly PropertyKey[]): string;
}

/** Tokenises, and stops at deep nesting before the recursive stages see it. */
function* tokens(text: string, name: string, lines: LineCounter): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    if (parser.stack.length > limits.yamlNesting + 2) {
      const { line } = lines.linePos(parser.offset);
      throw new UserError(`${name}:${line}: values nest deeper than the limit of ${limits.yamlNesting}.`);
    }
  }
  yield* parser.end();
}

const tooManyAliases = `aliases expand past the limit of ${limits.yamlAliasExpansion} values`;

/** Copies a value with its aliases expanded. An integer that a number cannot hold becomes decimal text. */
function expand(root: unknown, ownSize: number): unknown {
  let budget = ownSize + limits.yamlAliasExpansion;
  function copy(value: unknown, depth: number): unknown {
    if (--budget < 0) throw new Error(tooManyAliases);
    if (depth > limits.yamlNesting)
      throw new Error(`values nest deeper than the limit of ${limits.yamlNesting}`);
    if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
    if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return value;
    if (Array.isArray(value)) return value.map((item) => copy(item, depth + 1));
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copy(item, depth + 1)]));
  }
  return copy(root, 0);
}

/** A hint for mistakes that come from pasting, which the parser's own message does not point to. */
function pastedTextHint(text: string): string | undefined {
  if (/^```/m.test(text)) return 'Remove the ``` lines around it.';
  if (/(?:^|:) *\u00a0/m.test(text)) return 'It has no-break spaces; replace them with plain ones.';
  return undefined;
}

function toYamlDocument(
  document: Document.Parsed,
  text: string,
  name: string,
  lines: LineCounter,
): YamlDocument {
  const at = (offset: number): string => `${name}:${lines.linePos(offset).line}`;
  const [problem] = document.errors;
  if (problem) {
    throw new UserError(`${at(problem.pos[0])}: this is not valid YAML: ${problem.message}.`, {
      remedy: pastedTextHint(text),
    });
  }

  function locate(path: readonly PropertyKey[] = []): string {
    const node: unknown = path.length === 0 ? document.contents : document.getIn(path, true);
    if (isNode(node) && node.range) return at(node.range[0]);
    return path.length === 0 ? at(document.range[0]) : locate(path.slice(0, -1));
  }
  try {
    const value: unknown = document.toJS({ maxAliasCount: limits.yamlAliasExpansion });
    return { value: expand(value, document.range[2] - document.range[0]), locate };
  } catch (error) {
    // The parser's own count can reach the limit first, and its message does not name it.
    const problem = messageOf(error).replace(/^Excessive alias count.*/, tooManyAliases);
    throw new UserError(`${locate()}: ${problem}.`, { cause: error });
  }
}

/** The documents of a YAML (or JSON) text, leaving out empty ones. `name` is for error messages. */
export function parseYaml(text: string, name: string): YamlDocument[] {
  const lines = new LineCounter();
  const composer = new Composer({ intAsBigInt: true, merge: true, logLevel: 'error' });
  return [...composer.compose(tokens(text, name, lines))]
    .map((document) => toYamlDocument(document, text, name, lines))
    .filter(({ value }) => value !== null);
}

export function readYamlFile(path: string): YamlDocument[] {
  return parseYaml(readTextFile(path), path);
}
