import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Results } from '@parsec-conformance/results';
import { codeOf, fileError, writeFileAtomically } from '@parsec-conformance/support';
import { badgeSignature, renderBadges } from './badges.js';
import { renderHtml } from './html/page.js';
import { renderJunit } from './junit.js';
import { renderMarkdown } from './markdown/results.js';

export interface ReportFiles {
  html: string;
  junit: string;
  markdown: string;
  badges: string[];
}

/** A badge left by an earlier run would show a result for a client that this run did not check. */
function removeOldBadges(folder: string, current: Map<string, string>): void {
  try {
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (!entry.isFile() || !entry.name.endsWith('.svg') || current.has(entry.name)) continue;
      const path = join(folder, entry.name);
      if (readFileSync(path, 'utf8').startsWith(badgeSignature)) rmSync(path);
    }
  } catch (error) {
    if (codeOf(error) !== 'ENOENT') throw fileError('clear old badges from', folder, error);
  }
}

/** Writes every view of the results into a folder, and returns the paths. */
export function writeReportFiles(folder: string, results: Results): ReportFiles {
  const write = (name: string, content: string): string => {
    writeFileAtomically(join(folder, name), content);
    return join(folder, name);
  };
  const badges = renderBadges(results);
  const files = {
    html: write('report.html', renderHtml(results)),
    junit: write('junit.xml', renderJunit(results)),
    markdown: write('summary.md', renderMarkdown(results)),
    badges: [...badges].map(([name, svg]) => write(join('badges', name), svg)),
  };
  removeOldBadges(join(folder, 'badges'), badges);
  return files;
}
