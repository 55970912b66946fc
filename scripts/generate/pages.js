// The parts of the manual that are made from the product, each between two marker comments.
import { readFileSync } from 'node:fs';
import { renderTerminal } from '@parsec-conformance/report';
import { limits, shippedPath } from '@parsec-conformance/support';

/** @param {string} page @param {string} content @returns {string} The page with its generated part replaced. */
function withGenerated(page, content) {
  const text = readFileSync(shippedPath(page), 'utf8');
  const part = /<!-- generated -->[^]*<!-- \/generated -->/;
  if (!part.test(text)) throw new Error(`${page} has lost its <!-- generated --> markers.`);
  return text.replace(part, () => `<!-- generated -->\n\n${content}\n\n<!-- /generated -->`);
}

/** @param {string} name @param {number} value @returns {string} */
function showLimit(name, value) {
  if (!name.includes('Bytes')) return value.toLocaleString('en-US');
  return value >= 2 ** 20 ? `${value / 2 ** 20} MiB` : `${value / 2 ** 10} KiB`;
}

/** @returns {Record<string, string>} */
export function limitsPage() {
  const source = readFileSync(shippedPath('packages/support/src/limits.ts'), 'utf8');
  const rows = Object.entries(limits).map(([name, value]) => {
    const comment = new RegExp(String.raw`/\*\* (.*)\. \*/\s+${name}:`).exec(source)?.[1];
    if (!comment) throw new Error(`The limit ${name} needs a comment of one line.`);
    return `| ${comment} | ${showLimit(name, value)} |`;
  });
  const page = 'docs/limits.md';
  return { [page]: withGenerated(page, ['| What | At most |', '| --- | --: |', ...rows].join('\n')) };
}

/** @param {import('@parsec-conformance/results').Results} results @returns {Record<string, string>} */
export function readmeWithMatrix(results) {
  // Whether the Go client can be fetched depends on the machine, and the README must not.
  const isShown = (/** @type {string} */ id) => !id.startsWith('go@');
  const shown = {
    ...results,
    clients: results.clients.filter(({ id }) => isShown(id)),
    results: results.results.filter(({ client }) => isShown(client)),
  };
  // The table and its legend are the first two paragraphs; the failures follow them.
  const matrix = renderTerminal(shown, { colour: false, width: 100 }).split('\n\n').slice(0, 2).join('\n\n');
  return { 'README.md': withGenerated('README.md', `\`\`\`text\n${matrix}\n\`\`\``) };
}
