// The variables that systemd substitutes in ExecStart=, as systemd.exec(5) describes them.
import { basename, dirname } from 'node:path';
import type { PasswdEntry } from '../accounts.js';
import { type Unit, type Unknown, wordsOf } from './load-unit.js';
import { describeAssignment, listAssignments, splitWords } from './unit-syntax.js';

export type Environment = ReadonlyMap<string, string>;

// Quotes count only at the start of a value, or straight after other quotes.
const fileAssignment =
  /^[ \t]*([A-Za-z_]\w*)[ \t]*=[ \t]*((?:(?:'[^']*'|"(?:\\[^]|[^"\\])*")[ \t]*)*)((?:\\[^]|[^\\\n])*)/gm;

function unquote(quoted: string): string {
  return quoted.replace(
    /'([^']*)'[ \t]*|"((?:\\[^]|[^"\\])*)"[ \t]*/g,
    (_, single?: string, double?: string) => single ?? (double ?? '').replace(/\\(?:\n|(["\\`$]))/g, '$1'),
  );
}

function parseEnvironmentFile(text: string): [string, string][] {
  return [...text.matchAll(fileAssignment)].map(([, name = '', quoted = '', bare = '']) => [
    name,
    unquote(quoted) + bare.trimEnd().replace(/\\(?:\n|(.))/g, '$1'),
  ]);
}

/** Only a `*` in the file's own name is expanded. */
function matchingFiles({ files }: Unit, pattern: string): string[] {
  const [start = '', end] = basename(pattern).split('*');
  if (end === undefined) return [pattern];
  return files
    .list(dirname(pattern))
    .map(({ name }) => name)
    .filter(
      (name) => !name.startsWith('.') && name.startsWith(start) && name.slice(start.length).endsWith(end),
    )
    .map((name) => `${dirname(pattern)}/${name}`);
}

function readEnvironmentFiles(unit: Unit): [string, string][] | Unknown {
  const texts: string[] = [];
  for (const assignment of listAssignments(unit.assignments, 'EnvironmentFile')) {
    const pattern = unit.expand(assignment.value.replace(/^-/, ''));
    if (pattern === undefined || /[?[]|\*.*[*/]/.test(pattern))
      return {
        unknown: `${describeAssignment(assignment)} has a pattern or specifier that is not supported`,
      };
    const found = matchingFiles(unit, pattern).flatMap((path) => unit.files.text(path) ?? []);
    if (found.length === 0 && !assignment.value.startsWith('-'))
      return { unknown: `${pattern}, named by ${describeAssignment(assignment)}, is missing` };
    texts.push(...found);
  }
  return texts.flatMap(parseEnvironmentFile);
}

const managedFolders = [
  ['CONFIGURATION_DIRECTORY', 'ConfigurationDirectory', '%E'],
  ['STATE_DIRECTORY', 'StateDirectory', '%S'],
  ['RUNTIME_DIRECTORY', 'RuntimeDirectory', '%t'],
] as const;

/** The folders that systemd makes for a setting such as StateDirectory=. */
export function foldersOf(unit: Unit, key: string, parent: string): string[] {
  return wordsOf(unit, key).map((word) => `${unit.expand(parent) ?? parent}/${word.replace(/:.*/, '')}`);
}

export function environmentOf(unit: Unit, account: PasswdEntry | undefined): Environment | Unknown {
  const fromFiles = readEnvironmentFiles(unit);
  if ('unknown' in fromFiles) return fromFiles;
  const environment = new Map<string, string>([
    ...Object.entries(account ? { HOME: account.home, USER: account.name, LOGNAME: account.name } : {}),
    ...managedFolders.map(([name, key, parent]) => [name, foldersOf(unit, key, parent).join(':')] as const),
    ...wordsOf(unit, 'Environment')
      .filter((word) => word.includes('='))
      .map((word) => [word.slice(0, word.indexOf('=')), word.slice(word.indexOf('=') + 1)] as const),
    ...fromFiles,
  ]);
  const unset = wordsOf(unit, 'UnsetEnvironment');
  return new Map(
    [...environment].filter(([name, value]) => !unset.includes(name) && !unset.includes(`${name}=${value}`)),
  );
}

/** `$NAME` as a whole word becomes any number of words, and `${NAME}` becomes part of one. */
export function substituteVariables(word: string, environment: Environment): string[] {
  if (/^\$[^{$]/.test(word)) return splitWords(environment.get(word.slice(1)) ?? '') ?? [];
  return [
    word.replace(/\$\$|\$\{(\w+)\}/g, (_, name?: string) =>
      name === undefined ? '$' : (environment.get(name) ?? ''),
    ),
  ];
}
