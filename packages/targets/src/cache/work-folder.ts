import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ToolError } from '../process/index.js';
import { UnavailableError } from '../unavailable.js';
import { cacheFolder } from './folder.js';
import { type WaitOptions, withLock } from './lock.js';

// Names the run that is using the folder. One that is killed or interrupted leaves it behind.
const claimName = '.claim';
// Says that the folder may hold a half-written file, such as an object file that make takes for finished.
const suspectName = '.suspect';

async function whileClaimed<T>(folder: string, { signal }: WaitOptions, work: () => Promise<T>): Promise<T> {
  const claim = join(folder, claimName);
  const token = randomUUID();
  const isOurs = (): boolean => existsSync(claim) && readFileSync(claim, 'utf8') === token;
  mkdirSync(folder, { recursive: true });
  if (existsSync(claim)) renameSync(claim, join(folder, suspectName));
  writeFileSync(claim, token);
  try {
    const result = await work();
    if (isOurs()) return result;
    // What we took from the folder could be the other run's program, of another version.
    throw new UnavailableError(`Another run took over ${folder} while this one was suspended.`, {
      remedy: 'Run the command again.',
    });
  } finally {
    if (!signal?.aborted && isOurs()) rmSync(claim);
  }
}

/**
 * Provides a persistent folder for intermediate files, such as a target folder that several builds share,
 * to one user at a time. If a tool fails in a folder that a killed build left, `work` runs again in an empty folder.
 */
export function withWorkFolder<T>(
  name: string,
  options: WaitOptions,
  work: (folder: string) => Promise<T>,
): Promise<T> {
  const folder = join(cacheFolder(), 'work', name);
  const attempt = (): Promise<T> => whileClaimed(folder, options, () => work(folder));
  return withLock(folder, name, options, async () => {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof ToolError) || !existsSync(join(folder, suspectName))) throw error;
    }
    options.progress?.(
      'An earlier build was interrupted and may have left a corrupt file. Rebuilding from scratch...',
    );
    rmSync(folder, { recursive: true, force: true });
    return attempt();
  });
}
