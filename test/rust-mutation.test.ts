import { appendFileSync, copyFileSync, mkdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadCases } from '@parsec-conformance/cases';
import { execaSync } from 'execa';
import { describe, expect, it } from 'vitest';
import { compileWithMutants } from '../scripts/mutation/rust/build/compile.js';
import { numberMutants } from '../scripts/mutation/rust/build/switches.js';
import { gateObjection } from '../scripts/mutation/rust/gate-check.js';
import { SavedResults } from '../scripts/mutation/rust/saved-results.js';
import { repository, testFolder } from './helpers/cli.js';
import { lacks } from './helpers/needs.js';

const cases = loadCases();
const firstCaseOf = (prefix: string) => cases.find(({ id }) => id.startsWith(prefix))!;

describe.skipIf(lacks('cargo', 'cc'))('one program with a switch for each mutant', () => {
  const source = [
    'mod mutant_switch;',
    'fn twice(n: u32) -> u32 { /* 🔑 */ n * 2 }',
    'fn name(n: u32) -> String {',
    '    let text = match n { 6 => "six", _ => "other" };',
    '    text.to_owned()',
    '}',
    'fn main() { print!("{} {}", twice(3), name(twice(3))) }',
  ].join('\n');

  function positionOf(offset: number) {
    const lines = source.slice(0, offset).split('\n');
    return { line: lines.length, column: [...lines.at(-1)!].length + 1 };
  }

  function listed(genre: string, original: string, replacement: string) {
    const start = source.indexOf(original);
    const span = { start: positionOf(start), end: positionOf(start + original.length) };
    return { name: `${original} -> ${replacement}`, file: 'adapter/src/main.rs', genre, span, replacement };
  }

  it('activates one change at a time, drops what does not compile, and records coverage', async () => {
    const project = realpathSync(testFolder());
    mkdirSync(join(project, 'adapter/src'), { recursive: true });
    writeFileSync(
      join(project, 'adapter/Cargo.toml'),
      '[package]\nname = "tiny"\nedition = "2021"\n[workspace]',
    );
    writeFileSync(join(project, 'adapter/src/main.rs'), source);
    copyFileSync(
      join(repository, 'scripts/mutation/rust/build/mutant_switch.rs'),
      join(project, 'adapter/src/mutant_switch.rs'),
    );
    const nameBody = /let text[^]*to_owned\(\)/.exec(source)![0];
    const mutants = numberMutants([
      listed('FnValue', 'n * 2', '0'),
      listed('BinaryOperator', '* 2', '+ 2'),
      listed('FnValue', nameBody, 'vec![1]'),
      listed('FnValue', nameBody, '"xyzzy".into()'),
      listed('MatchArm', '6 => "six",', ''),
    ]);

    const dropped = await compileWithMutants(project, join(project, 'target'), mutants, {});

    expect([...dropped].map(([{ id }, error]) => [id, error])).toEqual([[2, 'mismatched types']]);
    const output = (env: Record<string, string>) =>
      execaSync(join(project, 'target/debug/tiny'), { env }).stdout;
    expect([0, 1, 3, 4].map((id) => output({ MUTATION_ACTIVE: String(id) }))).toEqual([
      '0 other',
      '5 other',
      '6 xyzzy',
      '6 other',
    ]);
    const coverage = join(project, 'coverage');
    writeFileSync(coverage, '');
    expect(output({ MUTATION_COVERAGE_FILE: coverage })).toBe('6 six');
    expect(readFileSync(coverage, 'utf8')).toBe('0\n0\n2\n');
  });
});

describe('what kills a Rust mutant', () => {
  const client = { id: 'rust@0.16.0', language: 'rust', version: '0.16.0' };

  it.each([
    ['headers/limit/over', 'pass', undefined],
    ['headers/limit/over', 'error', undefined],
    ['headers/limit/over', 'fail', '1 failure is not a known one.'],
    ['headers/limit/over', 'unsupported', '1 case is newly unsupported.'],
    ['hashes/mac-compute', 'unsupported', undefined],
    ['discovery/providers/newer', 'pass', '1 known failure no longer fails.'],
    ['discovery/providers/newer', 'fail', '1 known failure now fails differently.'],
  ])('%s with the verdict %s', (id, verdict, objection) => {
    expect(gateObjection(client, firstCaseOf(id), { verdict })).toBe(objection);
  });

  it('resumes with the kills whose build and case are unchanged, and nothing else', () => {
    const path = join(testFolder(), 'rust.jsonl');
    const [first, second] = cases;
    const keptWith = (change: object) => {
      const run = { buildKey: 'a', cases: [first, second], resume: true };
      const saved = new SavedResults(path, { ...run, resume: false });
      saved.add(0, { name: 'zero', status: 'killed', case: first.id });
      saved.add(1, { name: 'one', status: 'killed', case: second.id });
      saved.add(2, { name: 'two', status: 'survived' });
      appendFileSync(path, '{"id":3,"na');
      return new SavedResults(path, { ...run, ...change }).all().map(({ name }) => name);
    };

    expect(keptWith({})).toEqual(['zero', 'one']);
    expect(keptWith({ cases: [first, { ...second, steps: [] }] })).toEqual(['zero']);
    expect(keptWith({ cases: [second] })).toEqual(['one']);
    expect(keptWith({ buildKey: 'b' })).toEqual([]);
    expect(keptWith({ resume: false })).toEqual([]);
  });
});
