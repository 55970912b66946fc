import type { ResultsDiff } from '@parsec-conformance/results';
import { joinBlocks } from '@parsec-conformance/support';
import { changeListsOf, summariseDiff } from '../model/changes.js';
import { similarLines, entry, section, styleFor, type TerminalOptions } from './layout.js';

export function renderDiffTerminal(diff: ResultsDiff, options: TerminalOptions = {}): string {
  const style = styleFor(options);
  const { regressed, text } = summariseDiff(diff);
  const sections = changeListsOf(diff).map(({ mark, title, lines }) =>
    section(
      title,
      lines.map(({ subject, note, similar = [] }) => [
        ...entry(mark, subject, note, style),
        ...similarLines(similar, style),
      ]),
      style,
    ),
  );
  // The most severe comes last, where a terminal leaves it in view.
  return joinBlocks([...sections.toReversed(), [style.mark[regressed ? 'fail' : 'pass'](text)]]);
}
