import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import lt from 'semver/functions/lt.js';
import { UnavailableError } from '../unavailable.js';
import { type PackageManager, type Tool, type ToolId, tools } from './catalogue.js';

export { softHsmLibrary } from './catalogue.js';
export { findLibclang } from './libclang.js';

export interface ToolReport {
  id: ToolId;
  name: string;
  neededFor: string;
  state: 'installed' | 'missing' | 'too-old';
  version?: string;
  minimum?: string;
  /** The command that gets it, if it is wanted and this system has one. */
  install?: string;
}

const probed = new Map<string, Promise<string | undefined>>();

/** The version number of an installed tool. Each is asked once. */
export async function toolVersion(id: ToolId): Promise<string | undefined> {
  const key = `${id} ${process.env['PATH']} ${process.env['LIBCLANG_PATH']}`;
  if (!probed.has(key)) probed.set(key, tools[id].probe());
  const answer = await probed.get(key);
  return answer === undefined ? undefined : (/\d+(\.\d+)+|^\d+$/.exec(answer)?.[0] ?? 'unknown');
}

function packageManager(): PackageManager {
  const folders = (process.env['PATH'] ?? '').split(delimiter);
  const managers: PackageManager[] = ['apt-get', 'dnf', 'brew'];
  return managers.find((name) => folders.some((folder) => existsSync(join(folder, name)))) ?? 'apt-get';
}

/** The fewest commands that install these tools on this system. */
export function installCommands(ids: readonly ToolId[]): string[] {
  const manager = packageManager();
  // No package helps while this variable names a place that has no libclang.
  const misdirected = ids.includes('clang') && Boolean(process.env['LIBCLANG_PATH']);
  const ways = ids.map((id): Tool['install'] =>
    id === 'clang' && misdirected ? 'unset LIBCLANG_PATH' : tools[id].install,
  );
  const packages = ways.flatMap((way) => (typeof way === 'string' ? [] : (way[manager] ?? [])));
  const sudo = manager === 'brew' || process.getuid?.() === 0 ? '' : 'sudo ';
  return [
    ...(packages.length > 0 ? [`${sudo}${manager} install ${packages.join(' ')}`] : []),
    ...ways.filter((way) => typeof way === 'string'),
  ];
}

async function inspectTool(id: ToolId): Promise<ToolReport> {
  const { name, neededFor, minimum }: Tool = tools[id];
  const version = await toolVersion(id);
  const tooOld = minimum !== undefined && /^\d+\.\d+\.\d+$/.test(version ?? '') && lt(version ?? '', minimum);
  const state = version === undefined ? 'missing' : tooOld ? 'too-old' : 'installed';
  const install = state === 'installed' ? undefined : installCommands([id])[0];
  return { id, name, neededFor, state, version, minimum, install };
}

export function inspectTools(ids: readonly ToolId[] = Object.keys(tools) as ToolId[]): Promise<ToolReport[]> {
  return Promise.all(ids.map(inspectTool));
}

/** Throws an `UnavailableError` whose remedy installs whichever of these tools are missing. */
export async function requireTools(purpose: string, ids: readonly ToolId[]): Promise<void> {
  const wanted = (await inspectTools(ids)).filter(({ state }) => state !== 'installed');
  if (wanted.length === 0) return;
  const names = wanted.map(({ name, minimum }) => (minimum ? `${name} ${minimum} or later` : name));
  throw new UnavailableError(`${purpose} needs ${names.join(', ')}.`, {
    remedy: installCommands(wanted.map(({ id }) => id)).join(' && ') || undefined,
  });
}
