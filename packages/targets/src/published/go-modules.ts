import { makeScratchFolder } from '@parsec-conformance/support';
import { runTool } from '../process/index.js';
import type { LookUpOptions } from './crates.js';

/** The module's latest version, unless that version, or the commit in it, is listed. */
export async function newerModuleVersion(
  module: string,
  listed: readonly string[],
  options: LookUpOptions,
): Promise<string[]> {
  const folder = makeScratchFolder();
  try {
    const answer = await runTool('go', ['list', '-m', '-f', '{{.Version}}', `${module}@latest`], {
      ...options,
      doing: `Looking up ${module}`,
      cwd: folder.path,
      env: { GOWORK: 'off' },
      remedy: 'Check that GOPROXY names a proxy that serves this module.',
    });
    const latest = answer.trim();
    const commit = /\d{14}-([\da-f]{12})$/.exec(latest)?.[1];
    const isListed = listed.some((version) => version === latest || commit?.startsWith(version.slice(0, 12)));
    return isListed ? [] : [latest];
  } finally {
    folder.remove();
  }
}
