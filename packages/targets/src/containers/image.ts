import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { messageOf, shippedPath } from '@parsec-conformance/support';
import type { PrepareOptions } from '../adapter.js';
import { withWorkFolder } from '../cache/index.js';
import { digestOf, type FileTree, textFile, writeTree } from '../clients/file-tree.js';
import { UnavailableError } from '../unavailable.js';
import { type Engine, findEngine, isNotFound } from './engine.js';

export interface ImageRecipe {
  /** For people: "the adapter for parsec-client 0.16.0". */
  name: string;
  /** Which file in containers/. */
  dockerfile: 'adapter-rust' | 'adapter-go' | 'adapter-node' | 'service' | 'mock';
  files: FileTree;
  args?: Record<string, string>;
  /** Adds the dependencies to a context on disk, for a build that has no network. */
  vendor?: (context: string) => Promise<void>;
}

const heartbeatMs = 15_000;
const shownLines = 15;

async function imageId(engine: Engine, name: string): Promise<string | undefined> {
  try {
    return (await engine.getImage(name).inspect()).Id;
  } catch (error) {
    if (isNotFound(error)) return undefined;
    throw new UnavailableError(`Cannot look up the image ${name}: ${messageOf(error)}`, { cause: error });
  }
}

/** `PARSEC_CONFORMANCE_RUST_IMAGE` sets the argument `RUST_IMAGE`, and so on. */
function chosenBases(dockerfile: string): Record<string, string> {
  const chosen = [...dockerfile.matchAll(/^ARG (\w+_IMAGE)=/gm)].map(([, argument = '']) => [
    argument,
    process.env[`PARSEC_CONFORMANCE_${argument}`],
  ]);
  return Object.fromEntries(chosen.filter(([, image]) => image)) as Record<string, string>;
}

function parseEvent(line: string): { stream?: string; error?: string } {
  try {
    return JSON.parse(line) as object;
  } catch {
    return { stream: line };
  }
}

/** Testcontainers' own builder keeps the log to itself and cannot be interrupted, so this uses its connection. */
async function runBuild(
  engine: Engine,
  context: string,
  settings: { t: string; buildargs: Record<string, string>; networkmode?: string },
  doing: string,
  { progress, signal }: PrepareOptions,
): Promise<void> {
  progress?.(`${doing}...`);
  let log: string[] = [];
  const startedAt = Date.now();
  const heartbeat = setInterval(() => {
    const seconds = Math.round((Date.now() - startedAt) / 1000);
    progress?.(`${doing} (${seconds} s) ${log.at(-1)?.trim().slice(0, 80) ?? ''}`.trimEnd());
  }, heartbeatMs);
  try {
    const options = { ...settings, forcerm: true, abortSignal: signal };
    const input = await engine.buildImage({ context, src: readdirSync(context) }, options);
    for await (const line of createInterface({ input, signal })) {
      const { stream = '', error } = parseEvent(line);
      if (error !== undefined) throw new Error(error.trim());
      log = [...log, ...stream.split('\n').filter((text) => text.trim() !== '')].slice(-shownLines);
    }
    signal?.throwIfAborted();
    if ((await imageId(engine, settings.t)) === undefined) throw new Error('the engine made no image');
  } catch (cause) {
    signal?.throwIfAborted();
    throw new UnavailableError([`${doing} failed: ${messageOf(cause)}`, ...log].join('\n'), {
      remedy: 'If a registry cannot be reached, use local base images and vendoring: see docs/containers.md.',
      cause,
    });
  } finally {
    clearInterval(heartbeat);
  }
}

/** Returns the name of an image, building it unless the engine has one made from the same inputs. */
export async function buildImage(recipe: ImageRecipe, options: PrepareOptions): Promise<string> {
  const engine = await findEngine();
  const dockerfile = readFileSync(shippedPath('containers', `${recipe.dockerfile}.Dockerfile`), 'utf8');
  const bases = chosenBases(dockerfile);
  const buildargs = { ...bases, ...recipe.args };
  const baseIds = await Promise.all(Object.values(bases).map((base) => imageId(engine, base)));
  const files = new Map(recipe.files).set('Dockerfile', textFile(dockerfile));
  const inputs = new Map(files).set('', textFile(JSON.stringify([buildargs, baseIds])));
  const image = `localhost/parsec-conformance/${recipe.dockerfile}:${digestOf(inputs).slice(0, 16)}`;
  if ((await imageId(engine, image)) !== undefined) return image;

  await withWorkFolder(`${recipe.dockerfile}-image`, options, async (work) => {
    if ((await imageId(engine, image)) !== undefined) return;
    const context = join(work, 'context');
    const isOffline = process.env.PARSEC_CONFORMANCE_VENDOR === '1';
    try {
      writeTree(context, files);
      if (isOffline) await recipe.vendor?.(context);
      const settings = { t: image, buildargs, ...(isOffline && { networkmode: 'none' }) };
      await runBuild(engine, context, settings, `Building the image of ${recipe.name}`, options);
    } finally {
      rmSync(context, { recursive: true, force: true });
    }
  });
  return image;
}
