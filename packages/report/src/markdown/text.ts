import { escapeControls } from '@parsec-conformance/support';
import { describeSimilar } from '../model/similar.js';

const longestText = 400;
// GitHub drops a step summary of more than 1 MiB. A document has at most a dozen lists and tables.
const longestBlockBytes = 64 * 1024;
const wordJoiner = '&#8288;';

/** Someone else's text, on one line, with no formatting, link, mention or emoji in it. */
export function text(untrusted: string): string {
  const clipped = untrusted.length > longestText ? `${untrusted.slice(0, longestText)}…` : untrusted;
  return escapeControls(clipped.trim())
    .replace(/[\\`*_[\]<>|~&$!#]|^[-+=]|(?<=^\d+)[.)]/g, '\\$&')
    .replace(/[@#:](?=\S)|www(?=\.)/gi, `$&${wordJoiner}`);
}

/** An id, in code style where it has no character that could end the span or a table cell. */
export function code(untrusted: string): string {
  return /^[\w@./:+,;() -]{1,400}$/.test(untrusted) ? `\`${untrusted}\`` : text(untrusted);
}

/** What follows a list item that stands for others. */
export function similarNote(subjects: string[]): string {
  return subjects.length === 0 ? '' : `<br>${describeSimilar(subjects.map(code), 10)}`;
}

/** As many lines as fit, and how many did not. */
function within(lines: string[]): string {
  let room = longestBlockBytes;
  const kept = lines.filter((line) => (room -= Buffer.byteLength(line) + 1) >= 0);
  const rest = lines.length - kept.length;
  return kept.join('\n') + (rest > 0 ? `\n\nAnd ${rest} more, left out for length.` : '');
}

export function list(title: string, items: string[], count: number = items.length): string {
  return items.length === 0 ? '' : `### ${title} (${count})\n\n${within(items.map((item) => `- ${item}`))}`;
}

export function markdownTable(headings: string[], rows: string[][]): string {
  const alignments = headings.map((_, column) => (column === 0 ? ':--' : '--:'));
  return within([headings, alignments, ...rows].map((cells) => `| ${cells.join(' | ')} |`));
}

export function document(blocks: string[]): string {
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
