import type { ResultsDiff } from '@parsec-conformance/results';
import { changeListsOf, summariseDiff } from '../model/changes.js';
import { similarNote, code, document, list, text } from './text.js';

export function renderDiffMarkdown(diff: ResultsDiff): string {
  return document([
    '## Changes since the earlier run',
    `**${summariseDiff(diff).text}**`,
    ...changeListsOf(diff).map(({ title, lines }) =>
      list(
        title,
        lines.map(
          ({ subject, note, similar = [] }) => `${code(subject)} ${text(note)}${similarNote(similar)}`,
        ),
        lines.reduce((count, { similar = [] }) => count + 1 + similar.length, 0),
      ),
    ),
  ]);
}
