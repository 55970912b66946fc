// Our TOML library reads version 1.1 and has no switch for 1.0, which is all that most releases read.

// A comment, one of the four kinds of string, or a character that gives structure.
const tokens = /#.*|"""(?:\\[^]|[^\\])*?"{3,5}|'''[^]*?'{3,5}|"(?:\\.|[^"\\])*"|'[^']*'|,\s*\}|[[\]{}\n]/g;

function hasNewEscape(token: string): boolean {
  const escapes = token.startsWith('"') ? (token.match(/\\[^]/g) ?? []) : [];
  return escapes.some((escape) => escape === '\\e' || escape === '\\x');
}

function newSyntaxIn(token: string, isInInlineTable: boolean): string | undefined {
  if (isInInlineTable && token === '\n') return 'a line break inside { }';
  if (token.startsWith(',')) return 'a comma before }';
  return hasNewEscape(token) ? 'a \\e or \\x escape' : undefined;
}

/** Names the first thing in valid TOML 1.1 that TOML 1.0 forbids, and its line. */
export function findToml11Syntax(text: string): string | undefined {
  const open: string[] = [];
  for (const { 0: token, index } of text.matchAll(tokens)) {
    const found = newSyntaxIn(token, open.at(-1) === '{');
    if (found !== undefined) return `line ${text.slice(0, index).split('\n').length} has ${found}`;
    if (token === '{' || token === '[') open.push(token);
    if (token === '}' || token === ']') open.pop();
  }
  return undefined;
}
