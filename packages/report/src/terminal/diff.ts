import type { ResultsDiff } from 'parsec-conformance/results';
import { joinBlocks } from 'parsec-conformance/support';
import { changeListsOf, summariseDiff } from '../model/changes.js';
import { alikeLines, entry, section, styleFor, type TerminalOptions } from './layout.js';

export function renderDiffTerminal(diff: ResultsDiff, options: TerminalOptions = {}): string {
  const style = styleFor(options);
  const { regressed, text } = summariseDiff(diff);
  const sections = changeListsOf(diff).map(({ mark, title, lines }) =>
    section(
      title,
      lines.map(({ subject, note, alike = [] }) => [
        ...entry(mark, subject, note, style),
        ...alikeLines(alike, style),
      ]),
      style,
    ),
  );
  // The gravest comes last, where a terminal leaves it in view.
  return joinBlocks([...sections.toReversed(), [style.mark[regressed ? 'fail' : 'pass'](text)]]);
}
