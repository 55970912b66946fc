// One escaper serves the page, the badges and JUnit. fast-xml-builder would add 70 ms to a matrix run for the last.
import { escapeControlsInLines } from '@parsec-conformance/support';

/** HTML or XML that is safe to embed. Any plain string beside it is text, and is escaped. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

const entities: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
};

/** Text as a page shows it: with controls spelt out, and without the characters that XML forbids. */
export function displayed(text: string): string {
  return escapeControlsInLines(text).replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd');
}

function sourceOf(content: Content): string {
  if (content instanceof Markup) return content.source;
  if (content === false || content === undefined) return '';
  if (typeof content === 'object') return content.map(sourceOf).join('');
  const text = String(content);
  // Most of a large page is ids and numbers.
  if (/^[\w ./@-]*$/.test(text)) return text;
  return displayed(text).replace(/[&<>"']/g, (character) => entities[character]!);
}

const compacted = new WeakMap<TemplateStringsArray, string[]>();

/** A template whose values are escaped. Its own line breaks, with their indentation, are dropped. */
export function markup(template: TemplateStringsArray, ...values: Content[]): Markup {
  let parts = compacted.get(template);
  if (!parts) compacted.set(template, (parts = template.map((part) => part.replace(/\n\s*/g, ''))));
  return new Markup(parts.reduce((source, part, at) => source + sourceOf(values[at - 1]) + part));
}

/** Attributes, each with a space before it. `true` is a bare name; `false` and `undefined` are left out. */
export function attributes(values: Record<string, string | number | boolean | undefined>): Content {
  return Object.entries(values).map(([name, value]) => {
    if (value === false || value === undefined) return undefined;
    return value === true ? markup` ${name}` : markup` ${name}="${value}"`;
  });
}
