import type { ResultsDiff } from 'parsec-conformance/results';
import { changeListsOf, summariseDiff } from '../model/changes.js';
import { alikeNote, code, document, list, text } from './text.js';

export function renderDiffMarkdown(diff: ResultsDiff): string {
  return document([
    '## Changes since the earlier run',
    `**${summariseDiff(diff).text}**`,
    ...changeListsOf(diff).map(({ title, lines }) =>
      list(
        title,
        lines.map(({ subject, note, alike = [] }) => `${code(subject)} ${text(note)}${alikeNote(alike)}`),
        lines.reduce((count, { alike = [] }) => count + 1 + alike.length, 0),
      ),
    ),
  ]);
}
