import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { onTestFinished, vi } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { writeTree } from '../src/clients/file-tree.js';

/** An undefined file is left out. */
type Files = Record<string, string | Buffer | undefined>;

export function treeOf(files: Files) {
  const present = Object.entries(files).filter(([, content]) => content !== undefined);
  return new Map(present.map(([path, content]) => [path, { content: Buffer.from(content) }]));
}

export function folderOf(files: Files) {
  const folder = join(testFolder(), 'files');
  writeTree(folder, treeOf(files));
  return folder;
}

/** A module in the form in which a proxy serves it. */
export async function moduleZip(moduleAtVersion: string, files: Files) {
  const cwd = folderOf(files);
  await execa({ cwd })`git init`;
  await execa({ cwd })`git add .`;
  const tree = await execa({ cwd })`git write-tree`;
  await execa({ cwd })`git archive --prefix=${moduleAtVersion}/ --output=module.zip ${tree.stdout}`;
  return readFileSync(join(cwd, 'module.zip'));
}

/** Until the test ends, Go asks only this proxy, and starts with no module and no build of ours. */
export function useGoProxy(url: string) {
  const modules = testFolder();
  vi.stubEnv('GOPROXY', url).stubEnv('GONOPROXY', 'none').stubEnv('GOSUMDB', 'off');
  vi.stubEnv('PARSEC_CONFORMANCE_CACHE', testFolder()).stubEnv('GOMODCACHE', modules);
  onTestFinished(async () => {
    // Its files are read-only.
    await execa({ env: { GOMODCACHE: modules } })`go clean -modcache`;
    vi.unstubAllEnvs();
  });
}
