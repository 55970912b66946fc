import { UserError } from '@parsec-conformance/support';
import { findAccount, type PasswdEntry } from '../accounts.js';
import type { DeviceFiles } from '../device-files.js';
import { type ExpandSpecifiers, specifiersOf } from './specifiers.js';
import { findUnitFiles, systemSearchPath, type UnitFiles, userSearchPath } from './unit-files.js';
import { type Assignment, listAssignments, parseServiceSection, splitWords } from './unit-syntax.js';

/** A service unit with its drop-ins applied. */
export interface Unit extends UnitFiles {
  readonly files: DeviceFiles;
  /** For a user unit, the account whose manager runs it. */
  readonly owner?: PasswdEntry;
  readonly assignments: readonly Assignment[];
  readonly expand: ExpandSpecifiers;
}

/** Why a unit does not give a setting: a clause. */
export interface Unknown {
  readonly unknown: string;
}

export function unitName(given = 'parsec'): string {
  if (/^[\w:.\\@-]+$/.test(given)) return given.endsWith('.service') ? given : `${given}.service`;
  throw new UserError(`"${given}" is not the name of a systemd unit.`, {
    remedy: 'Give --unit a name such as parsec.service, not a path.',
  });
}

function load(files: DeviceFiles, name: string, owner?: PasswdEntry): Unit | undefined {
  const found = findUnitFiles(files, owner ? userSearchPath(owner.home) : systemSearchPath, name);
  if (found === undefined) return undefined;
  const assignments = [found.path, ...found.dropIns].flatMap((path) =>
    parseServiceSection(files.text(path) ?? '', path),
  );
  return { ...found, files, owner, assignments, expand: specifiersOf(files, found, owner) };
}

/** The system unit, or else the user unit of the account `parsec`, which is how upstream installs the service. */
export function loadUnit(files: DeviceFiles, name: string): Unit | undefined {
  const system = load(files, name);
  if (system && !system.isMasked) return system;
  const owner = findAccount(files, 'parsec');
  return (owner && load(files, name, owner)) ?? system;
}

/** The words of a setting that holds a list, with specifiers expanded. */
export function wordsOf({ assignments, expand }: Unit, key: string): string[] {
  return listAssignments(assignments, key)
    .flatMap(({ value }) => splitWords(value) ?? [])
    .flatMap((word) => expand(word) ?? []);
}
