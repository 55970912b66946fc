import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import { loadCases } from '@parsec-conformance/cases';
import { describe, expect, it } from 'vitest';
import manifest from '../package.json' with { type: 'json' };
import { conformanceProgram, mockProgram } from '../packages/cli/src/main.js';
import { repository, shell, testFolder } from './helpers/cli.js';
import { anchorsOf, blocksOf, guides, pages, proseOf, readPage, wordsOf } from './helpers/manual.js';

const programs = { 'parsec-conformance': conformanceProgram, 'parsec-mock': mockProgram };

const withDescendants = (command: Command): Command[] => [
  command,
  ...command.commands.flatMap(withDescendants),
];

/** What the command line would say against a line, without running it. */
function objectionTo(line: string) {
  const [name, ...args] = wordsOf(line);
  if (name === 'npm' && args[0] === 'run') {
    const script = args.slice(1).find((word) => !word.startsWith('-'));
    return script in manifest.scripts ? undefined : 'no such script';
  }
  if (!(name in programs)) return undefined;
  const program = programs[name]();
  for (const command of withDescendants(program)) {
    command
      .exitOverride()
      .configureOutput({ writeOut() {}, writeErr() {} })
      .action(() => {});
  }
  try {
    program.parse(args, { from: 'user' });
    return undefined;
  } catch (error) {
    return error.exitCode === 0 ? undefined : error.message;
  }
}

function helpOf(command: Command) {
  let help = '';
  command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
  return help;
}

const faultyLines = (lines: string[]) =>
  lines.map((line) => ({ line, objection: objectionTo(line) })).filter(({ objection }) => objection);

describe('the commands in the manual', () => {
  it.each(pages.filter((page) => blocksOf(page, 'sh').length > 0))('run: %s', async (page) => {
    const { exitCode, stderr } = await shell(blocksOf(page, 'sh').join('\n'), testFolder());
    expect(exitCode, String(stderr)).toBe(0);
  });

  it.each(pages.filter((page) => blocksOf(page, 'console').length > 0))(
    'that are too slow to run, parse: %s',
    (page) => {
      const lines = blocksOf(page, 'console').flatMap((block) => block.replaceAll('\\\n', ' ').split('\n'));
      expect(faultyLines(lines.filter((line) => line.startsWith('$ ')).map((line) => line.slice(2)))).toEqual(
        [],
      );
    },
  );

  it('would be caught with a wrong flag, command or script', () => {
    const wrong = [
      'npx parsec-conformance run --clint node',
      'parsec-conformance kim chek',
      'npm run nothing',
    ];
    expect(faultyLines(wrong).map(({ line }) => line)).toEqual(wrong);
  });
});

it('every command has an example in its help, and the example parses', () => {
  for (const command of Object.values(programs).flatMap((program) => withDescendants(program()))) {
    const examples =
      helpOf(command)
        .split(/^Examples?:\n/m)[1]
        ?.split('\n\n')[0]
        .trim()
        .split('\n') ?? [];
    expect(examples.length, command.name()).toBeGreaterThan(0);
    expect(faultyLines(examples)).toEqual([]);
  }
});

it('every link leads somewhere', () => {
  const broken = pages.flatMap((page) =>
    [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)]
      .filter(([, path, anchor]) => {
        const target = path === '' ? page : join(dirname(page), path);
        return !existsSync(join(repository, target)) || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

it('the README lists every guide', () => {
  expect(guides.filter((guide) => !readPage('README.md').includes(`(${guide})`))).toEqual([]);
});

it('every case that the page of client faults names exists', () => {
  const ids = loadCases().map(({ id }) => id);
  const named = [...readPage('docs/client-faults.md').matchAll(/\| `([^`]+)` \|$/gm)].map(([, id]) => id);
  expect(named.length).toBeGreaterThan(20);
  expect(named.filter((id) => !ids.includes(id))).toEqual([]);
});
