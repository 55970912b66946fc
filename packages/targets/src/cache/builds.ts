import { createHash } from 'node:crypto';
import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { cacheFolder } from './folder.js';
import { type WaitOptions, withLock } from './lock.js';

export interface BuildKey {
  /** For people: "parsec-service 1.5.0". */
  name: string;
  /** Everything that affects the result, as JSON: versions, flags, digests of sources. */
  inputs: Record<string, unknown>;
}

export interface CachedBuild {
  name: string;
  path: string;
  bytes: number;
}

interface Manifest extends BuildKey {
  /** The size of each file, which shows an entry that a crash or a cache cleaner has damaged. */
  files: Record<string, number>;
}

const manifestName = 'entry.json';
const draftMark = '.draft-';

function buildsFolder(): string {
  return join(cacheFolder(), 'builds');
}

function entryPath({ name, inputs }: BuildKey): string {
  const digest = createHash('sha256')
    .update(JSON.stringify([name, process.platform, process.arch, inputs]))
    .digest('hex');
  return join(buildsFolder(), `${name.replace(/[^\w.]+/g, '-').slice(0, 60)}-${digest.slice(0, 16)}`);
}

function validManifest(entry: string): Manifest | undefined {
  try {
    const manifest = JSON.parse(readFileSync(join(entry, manifestName), 'utf8')) as Manifest;
    const files = Object.entries(manifest.files);
    return files.every(([file, size]) => lstatSync(join(entry, file)).size === size) ? manifest : undefined;
  } catch {
    return undefined;
  }
}

function writeManifest(draft: string, { name, inputs }: BuildKey): void {
  const files: Manifest['files'] = {};
  for (const file of readdirSync(draft, { recursive: true, encoding: 'utf8' })) {
    const stats = lstatSync(join(draft, file));
    if (stats.isFile()) files[file] = stats.size;
  }
  writeFileSync(join(draft, manifestName), JSON.stringify({ name, inputs, files }, undefined, 2));
}

function removeLeftovers(entry: string): void {
  const leftovers = readdirSync(dirname(entry)).filter((name) =>
    name.startsWith(basename(entry) + draftMark),
  );
  for (const name of [...leftovers, basename(entry)]) {
    rmSync(join(dirname(entry), name), { recursive: true, force: true });
  }
}

/**
 * Returns the folder of a cached build. If there is none, `build` fills an empty draft folder, which
 * then takes the entry's place in one rename. Two runs that want the same entry build it once.
 */
export async function cachedBuild(
  key: BuildKey,
  options: WaitOptions,
  build: (draft: string) => Promise<void>,
): Promise<string> {
  const entry = entryPath(key);
  if (validManifest(entry)) return entry;
  await withLock(entry, key.name, options, async () => {
    if (validManifest(entry)) return;
    removeLeftovers(entry);
    const draft = mkdtempSync(entry + draftMark);
    try {
      await build(draft);
      writeManifest(draft, key);
      // A client may be run under another uid, or in a container.
      chmodSync(draft, 0o755);
      renameSync(draft, entry);
    } catch (error) {
      // A run that was suspended loses its lock and its draft to one that then makes the same entry.
      if (!validManifest(entry)) throw error;
    } finally {
      rmSync(draft, { recursive: true, force: true });
    }
  });
  return entry;
}

export function listCachedBuilds(): CachedBuild[] {
  if (!existsSync(buildsFolder())) return [];
  return readdirSync(buildsFolder())
    .filter((name) => !name.includes(draftMark))
    .sort()
    .flatMap((name) => {
      const path = join(buildsFolder(), name);
      const manifest = validManifest(path);
      if (manifest === undefined) return [];
      const bytes = Object.values(manifest.files).reduce((sum, size) => sum + size, 0);
      return [{ name: manifest.name, path, bytes }];
    });
}
