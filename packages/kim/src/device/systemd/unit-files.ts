// Finds a unit's file and drop-ins in the order of systemd.unit(5).
import { basename, dirname } from 'node:path';
import { distinct } from '@parsec-conformance/support';
import type { DeviceFiles } from '../device-files.js';

export const systemSearchPath: readonly string[] = [
  '/etc/systemd/system.control',
  '/run/systemd/system.control',
  '/run/systemd/transient',
  '/run/systemd/generator.early',
  '/etc/systemd/system',
  '/etc/systemd/system.attached',
  '/run/systemd/system',
  '/run/systemd/system.attached',
  '/run/systemd/generator',
  '/usr/local/lib/systemd/system',
  // Where these two are different folders, /lib comes first.
  '/lib/systemd/system',
  '/usr/lib/systemd/system',
  '/run/systemd/generator.late',
];

export function userSearchPath(home: string): string[] {
  const parents = [`${home}/.config`, '/etc/xdg', '/etc', '/run', `${home}/.local/share`];
  const shared = ['/usr/local/share', '/usr/share', '/usr/local/lib', '/usr/lib'];
  const folders = [...parents, ...shared].map((parent) => `${parent}/systemd/user`);
  return [`${home}/.config/systemd/user.control`, ...folders];
}

export interface UnitFiles {
  /** The unit's own name, if it was asked for by an alias. */
  readonly name: string;
  readonly path: string;
  readonly isMasked: boolean;
  /** In the order in which they apply. */
  readonly dropIns: readonly string[];
}

function templateOf(name: string): string {
  return name.replace(/@.*\./, '@.');
}

/** For a-b@c.service: itself, a-b@.service and a-.service. */
function dropInNames(name: string): string[] {
  const prefix = name.replace(/@.*|\.\w+$/, '');
  const prefixes = [...prefix.matchAll(/(?<=.)-/g)].map(({ index }) => `${prefix.slice(0, index)}-.service`);
  return distinct([name, templateOf(name), ...prefixes.reverse()]);
}

interface UnitEntry {
  readonly path: string;
  /** The name of the unit that it links to, if that is in the search path. */
  readonly linkedName?: string;
}

/** Each name in the search path, in the first folder that has it. */
function indexUnits(files: DeviceFiles, folders: readonly string[]): Map<string, UnitEntry> {
  const realFolders = folders.map((folder) => files.realPath(folder));
  const units = new Map<string, UnitEntry>();
  for (const folder of folders) {
    for (const entry of files.list(folder)) {
      if (!/\.(service|socket)$/.test(entry.name) || units.has(entry.name)) continue;
      const path = `${folder}/${entry.name}`;
      const target = entry.isSymbolicLink() ? files.realPath(path) : undefined;
      const linkedName = target && realFolders.includes(dirname(target)) ? basename(target) : undefined;
      // systemd ignores a link to a unit of the same name elsewhere in the search path.
      if (linkedName !== entry.name) units.set(entry.name, { path, linkedName });
    }
  }
  return units;
}

function findDropIns(files: DeviceFiles, folders: readonly string[], names: readonly string[]): string[] {
  const dropInFolders = [...names.map(dropInNames), ['service']].flatMap((group) =>
    folders.flatMap((folder) => group.map((name) => `${folder}/${name}.d`)),
  );
  const paths = dropInFolders.flatMap((folder) => files.list(folder).map(({ name }) => `${folder}/${name}`));
  // Of several with one file name, only the first counts. The rest apply by file name, whatever their folders.
  const byName = new Map(paths.reverse().map((path) => [basename(path), path]));
  const fileNames = [...byName.keys()].filter((name) => /^[^.].*\.conf$/.test(name));
  return fileNames.sort().flatMap((name) => byName.get(name) ?? []);
}

export function findUnitFiles(
  files: DeviceFiles,
  searchPath: readonly string[],
  givenName: string,
): UnitFiles | undefined {
  const folders = searchPath.filter((folder) => files.isFolder(folder));
  // The index follows every link in these folders, which is wasted on a machine without the unit.
  const wanted = [givenName, templateOf(givenName)];
  if (!folders.some((folder) => files.list(folder).some(({ name }) => wanted.includes(name))))
    return undefined;
  const units = indexUnits(files, folders);
  const ownName = (name: string): string => {
    const linkedName = units.get(name)?.linkedName;
    return linkedName === undefined || linkedName === templateOf(name) ? name : linkedName;
  };
  const name = ownName(givenName);
  const path = (units.get(name) ?? units.get(templateOf(name)))?.path;
  const text = path === undefined ? undefined : files.text(path);
  if (path === undefined || text === undefined) return undefined;
  const aliases = [...units.keys()].filter((other) => ownName(other) === name).sort();
  const dropIns = findDropIns(files, folders, distinct([name, ...aliases]));
  return { name, path, isMasked: text === '', dropIns };
}
