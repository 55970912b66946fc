// What a unit says about the service's user, working directory and config.
import { basename } from 'node:path';
import { findAccount, findGids, numericId, type PasswdEntry, rootAccount } from '../accounts.js';
import { environmentOf, substituteVariables } from './environment.js';
import { type Unit, type Unknown, wordsOf } from './load-unit.js';
import { describeAssignment, isTrue, lastAssignment, listAssignments, splitWords } from './unit-syntax.js';

export interface UnitPath {
  /** As the service sees it. */
  readonly path: string;
  readonly origin: string;
}

export interface UnitUser {
  readonly name: string;
  /** Absent if the device's passwd file lacks the name. */
  readonly uid?: number;
  readonly gids?: readonly number[];
  readonly origin: string;
}

const commandPrefixes = /^[-@:+!|]*/;
const launchers = /^(env|nice|ionice|chrt|taskset|stdbuf|nohup)$/;
const serviceProgram = /^parsec(-service)?([-_]v?\d[\w.-]*)?$/;

/** User=, which also decides `~` and $HOME. */
function configuredUser(unit: Unit): (UnitUser & { account?: PasswdEntry }) | undefined {
  const { assignments, files, owner, path } = unit;
  if (owner) return { ...owner, account: owner, origin: `the user unit ${path}` };
  const assignment = lastAssignment(assignments, 'User');
  const dynamic = lastAssignment(assignments, 'DynamicUser');
  const source = assignment ?? (isTrue(dynamic?.value) ? dynamic : undefined);
  if (source === undefined) return undefined;
  const name = unit.expand(assignment?.value ?? '%p') ?? source.value;
  const account = findAccount(files, name);
  const uid = account?.uid ?? numericId(name);
  return { name: account?.name ?? name, uid, account, origin: describeAssignment(source) };
}

export function userOf(unit: Unit): UnitUser {
  const [command] = listAssignments(unit.assignments, 'ExecStart');
  const prefixes = commandPrefixes.exec(splitWords(command?.value ?? '')?.[0] ?? '')?.[0] ?? '';
  if (command && !unit.owner && /[+!]/.test(prefixes.replace('!!', '')))
    return { name: 'root', uid: 0, origin: `the prefix of ${describeAssignment(command)}` };
  const user = configuredUser(unit);
  if (user === undefined) return { name: 'root', uid: 0, origin: `${unit.path}, which sets no User=` };
  const { name, uid, account, origin } = user;
  const group = lastAssignment(unit.assignments, 'Group')?.value;
  const primary = group && (unit.expand(group) ?? group);
  const gids = account && findGids(unit.files, account, primary, wordsOf(unit, 'SupplementaryGroups'));
  return { name, uid, gids, origin };
}

export function workdirOf(unit: Unit): UnitPath | Unknown {
  // With a "-", systemd ignores a path that is not absolute, and the one before it stands.
  const usable = unit.assignments.filter(({ value }) => !/^-(?![/%]|~$)/.test(value));
  const assignment = lastAssignment(usable, 'WorkingDirectory');
  if (assignment === undefined)
    return { path: unit.owner?.home ?? '/', origin: `${unit.path}, which sets no WorkingDirectory=` };
  const origin = describeAssignment(assignment);
  const value = assignment.value.replace(/^-/, '');
  const user = configuredUser(unit);
  const path = value === '~' ? (user ? user.account : rootAccount)?.home : unit.expand(value);
  if (path === undefined) return { unknown: `the device's files do not show what ${origin} stands for` };
  if (!path.startsWith('/'))
    return { unknown: `${origin} is not an absolute path, so systemd refuses the unit` };
  return assignment.value.startsWith('-') && !unit.files.isFolder(path)
    ? { path: '/', origin: `${origin}, whose optional folder ${path} is missing` }
    : { path, origin };
}

/** The program and its arguments, as they are run. */
function commandOf(unit: Unit): { words: string[]; origin: string } | Unknown {
  const [assignment, second] = listAssignments(unit.assignments, 'ExecStart');
  if (assignment === undefined) return { unknown: `${unit.path} has no ExecStart=` };
  if (second)
    return { unknown: `${describeAssignment(second)} adds a second command, without clearing the first` };
  const origin = describeAssignment(assignment);
  const expanded = splitWords(assignment.value)?.map(unit.expand);
  if (!expanded?.every((word) => word !== undefined))
    return { unknown: `${origin} has an open quote, or a specifier that is not supported` };
  const [first = '', ...rest] = expanded;
  const program = first.replace(commandPrefixes, '');
  const prefixes = first.slice(0, first.length - program.length);
  const given = rest.slice(prefixes.includes('@') ? 1 : 0);
  if (prefixes.includes(':') || !given.some((word) => word.includes('$')))
    return { words: [program, ...given], origin };
  const environment = environmentOf(unit, configuredUser(unit)?.account);
  if ('unknown' in environment) return environment;
  return { words: [program, ...given.flatMap((word) => substituteVariables(word, environment))], origin };
}

/** Which word is the service: the first, or a later one after a launcher such as env. Otherwise -1. */
function programIndex(words: readonly string[]): number {
  const isLauncher =
    launchers.test(basename(words[0] ?? '')) && !words.some((word) => /^(-C|--chdir)/.test(word));
  return words
    .slice(0, isLauncher ? undefined : 1)
    .findIndex((word, index) => serviceProgram.test(basename(word)) && (index === 0 || !/[\s=]/.test(word)));
}

/** Whether the unit starts a script or shell, which may change the working directory. */
export function startsWrapper(unit: Unit): boolean {
  const command = commandOf(unit);
  return 'words' in command && programIndex(command.words) < 0;
}

/** The config's path, which may be relative to the working directory. */
export function configOf(unit: Unit): UnitPath | Unknown {
  const command = commandOf(unit);
  if ('unknown' in command) return command;
  const { words, origin } = command;
  const start = programIndex(words);
  // To a shell or a script, -c may mean something else.
  const flag = start < 0 ? /^--config(?:=(.*))?$/s : /^(?:--config(?:=(.*))?|-c=?(.+)?)$/s;
  const index = words.findIndex((word, position) => position > start && flag.test(word));
  if (index < 0) {
    return start < 0
      ? { unknown: `${origin} starts ${words[0] ?? ''}, not the service itself` }
      : { path: 'config.toml', origin: `${origin}, which has no --config` };
  }
  const [, long, short] = flag.exec(words[index] ?? '') ?? [];
  const path = long ?? short ?? words[index + 1];
  return path ? { path, origin } : { unknown: `${origin} gives --config no value` };
}
