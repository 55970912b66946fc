import type { ResultsDiff } from 'parsec-conformance/results';
import { changeListsOf, summariseDiff } from '../model/changes.js';
import { code, document, list, text } from './text.js';

export function renderDiffMarkdown(diff: ResultsDiff): string {
  return document([
    '## Changes since the earlier run',
    `**${summariseDiff(diff).text}**`,
    ...changeListsOf(diff).map(({ title, lines }) =>
      list(
        title,
        lines.map(({ subject, note }) => `${code(subject)} ${text(note)}`),
      ),
    ),
  ]);
}
