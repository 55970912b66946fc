import { dirname } from 'node:path';
import { type PasswdEntry, rootAccount } from '../accounts.js';
import type { DeviceFiles } from '../device-files.js';
import type { UnitFiles } from './unit-files.js';

/** Replaces each `%x`. Gives nothing if one has a value that the device's files do not show. */
export type ExpandSpecifiers = (text: string) => string | undefined;

function unescapeName(text: string): string {
  return text
    .replaceAll('-', '/')
    .replace(/\\x([\da-f]{2})/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

function folderSpecifiers(owner: PasswdEntry | undefined): Record<string, string> {
  if (owner === undefined) return { C: '/var/cache', E: '/etc', L: '/var/log', S: '/var/lib', t: '/run' };
  // A user manager's %S and %L moved in systemd 254, so they stay unknown.
  return { C: `${owner.home}/.cache`, E: `${owner.home}/.config`, t: `/run/user/${owner.uid}` };
}

/** `owner` is the account whose manager runs a user unit. %h and %u describe the manager, never User=. */
export function specifiersOf(
  files: DeviceFiles,
  unit: UnitFiles,
  owner: PasswdEntry | undefined,
): ExpandSpecifiers {
  const stem = unit.name.replace(/\.\w+$/, '');
  const [prefix = '', instance = ''] = stem.split('@');
  const lastPart = prefix.slice(prefix.lastIndexOf('-') + 1);
  const manager = owner ?? rootAccount;
  const firstLine = (path: string): string | undefined => /^[^#\s]+/m.exec(files.text(path) ?? '')?.[0];
  const values: Readonly<Record<string, string | undefined>> = {
    ...folderSpecifiers(owner),
    '%': '%',
    n: unit.name,
    N: stem,
    p: prefix,
    P: unescapeName(prefix),
    i: instance,
    I: unescapeName(instance),
    j: lastPart,
    J: unescapeName(lastPart),
    f: `/${unescapeName(instance || prefix)}`,
    h: manager.home,
    u: manager.name,
    U: String(manager.uid),
    g: owner === undefined ? 'root' : undefined,
    G: String(manager.gid),
    T: '/tmp',
    V: '/var/tmp',
    y: files.realPath(unit.path),
    Y: dirname(files.realPath(unit.path)),
    H: firstLine('/etc/hostname'),
    m: firstLine('/etc/machine-id'),
  };
  return (text) => {
    const specifiers = /%([%a-zA-Z\d])/g;
    if ([...text.matchAll(specifiers)].some(([, letter = '']) => values[letter] === undefined))
      return undefined;
    return text.replace(specifiers, (_, letter: string) => values[letter] ?? '');
  };
}
