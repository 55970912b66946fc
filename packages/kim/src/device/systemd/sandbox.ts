// Settings that give the service another view of the files than ours.
import { isWithin } from '../device-path.js';
import type { DeviceFinding } from '../device.js';
import { foldersOf } from './environment.js';
import { type Unit, wordsOf } from './load-unit.js';
import { type Assignment, describeAssignment, isTrue, lastAssignment } from './unit-syntax.js';

const homeFolders = ['/home', '/root', '/run/user'];

interface Restriction {
  readonly assignment: Assignment;
  readonly effect: 'hides' | 'makes read-only' | 'replaces';
  readonly folders: readonly string[];
}

/** For a bind mount, the path that the service sees. */
function pathsOf(unit: Unit, key: string): string[] {
  return wordsOf(unit, key).map((word) => {
    const [source = '', target] = word.replace(/^[-+]+/, '').split(':');
    return target?.startsWith('/') ? target : source;
  });
}

function restrictionsOf(unit: Unit): Restriction[] {
  const valueOf = (key: string): string | undefined => lastAssignment(unit.assignments, key)?.value;
  const [home, system] = [valueOf('ProtectHome'), valueOf('ProtectSystem')];
  const systemFolders = system === 'strict' ? ['/'] : system === 'full' ? ['/usr', '/etc'] : ['/usr'];
  const candidates: [string, Restriction['effect'], readonly string[]][] = [
    ['RootDirectory', 'replaces', valueOf('RootDirectory') === '/' ? [] : ['/']],
    ['RootImage', 'replaces', ['/']],
    ...['BindPaths', 'BindReadOnlyPaths', 'TemporaryFileSystem', 'MountImages'].map(
      (key): [string, 'replaces', string[]] => [key, 'replaces', pathsOf(unit, key)],
    ),
    ['PrivateTmp', 'replaces', isTrue(valueOf('PrivateTmp')) ? ['/tmp', '/var/tmp'] : []],
    ['InaccessiblePaths', 'hides', pathsOf(unit, 'InaccessiblePaths')],
    ['ProtectHome', 'hides', isTrue(home) || home === 'tmpfs' ? homeFolders : []],
    ['ProtectHome', 'makes read-only', home === 'read-only' ? homeFolders : []],
    [
      'ProtectSystem',
      'makes read-only',
      isTrue(system) || /^(strict|full)$/.test(system ?? '') ? systemFolders : [],
    ],
    ['ReadOnlyPaths', 'makes read-only', pathsOf(unit, 'ReadOnlyPaths')],
  ];
  return candidates.flatMap(([key, effect, folders]) => {
    const assignment = lastAssignment(unit.assignments, key);
    return assignment ? [{ assignment, effect, folders }] : [];
  });
}

/** `written` are the working directory and the stores, and `read` is the config, as the device's paths. */
export function checkSandbox(
  unit: Unit,
  written: readonly string[],
  read: readonly string[],
): DeviceFinding[] {
  const writable = [...pathsOf(unit, 'ReadWritePaths'), ...foldersOf(unit, 'StateDirectory', '%S')];
  const isUnder = (folders: readonly string[], path: string): boolean =>
    folders.some((folder) => isWithin(unit.files.realPath(folder), path));
  return restrictionsOf(unit).flatMap(({ assignment, effect, folders }): DeviceFinding[] => {
    const exposed =
      effect === 'makes read-only'
        ? written.filter((path) => !isUnder(writable, path))
        : [...written, ...read];
    const path = exposed.find((candidate) => isUnder(folders, candidate));
    if (path === undefined) return [];
    const [setting, location] = [describeAssignment(assignment), unit.files.localPath(unit.path)];
    if (effect === 'replaces') {
      const message = `${setting} may give the service other files at ${path} than the ones that were checked.`;
      const remedy =
        'Copy the files as the service sees them, without the unit, and give that copy with --root.';
      return [{ code: 'unit-unsupported', severity: 'risk', message, remedy, location }];
    }
    // Only a warning, because systemd skips these settings where it cannot make a mount namespace.
    const consequence = effect === 'hides' ? `hides ${path} from the service` : `makes ${path} read-only`;
    const message = `${setting} ${consequence}. Where systemd enforces that, the service may not start.`;
    const remedy = 'Change that setting in a drop-in, or move the files.';
    return [{ code: 'unit-sandbox', severity: 'warning', message, remedy, location }];
  });
}
