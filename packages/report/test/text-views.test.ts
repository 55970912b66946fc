import { stripVTControlCharacters } from 'node:util';
import { diffResults } from '@parsec-conformance/results';
import { parsers } from 'prettier/plugins/markdown';
import { describe, expect, it } from 'vitest';
import { kimCell, sample, serviceMatrix } from '../../results/test/samples.js';
import {
  renderBadges,
  renderDiffMarkdown,
  renderDiffTerminal,
  renderJunit,
  renderMarkdown,
  renderTerminal,
  summarise,
} from '../src/index.js';
import { hostileResults } from './hostile.js';

const mixed = () =>
  sample(
    { 'rust@0.15.0': '.K-FK.', 'rust@0.16.0': '..-FKS', 'go@f0a77d2': null, node: '.....E' },
    {
      serviceMatrix: serviceMatrix('node', { '1.5.0': '..' }),
      kimMatrix: { cells: [kimCell('1.0.0', '1.5.0'), kimCell('0.6.0', '1.5.0', 'deleted', 'loads')] },
    },
  );

function hostileDiff() {
  const before = hostileResults();
  for (const result of [...before.results, ...before.serviceMatrix.results]) result.verdict = 'pass';
  before.kimMatrix.cells[0].agrees = true;
  return diffResults(before, hostileResults());
}

const manyClients = (count, marks) =>
  sample(Object.fromEntries(Array.from({ length: count }, (_, minor) => [`rust@0.${minor + 10}.0`, marks])));
const widest = (text) => Math.max(...text.split('\n').map((line) => line.length));

describe('the terminal view', () => {
  it('gives the matrices, then each problem once, the urgent ones last', () => {
    expect(renderTerminal(mixed())).toMatchInlineSnapshot(`
      "             rust    rust       go   node
      Topic      0.15.0  0.16.0  f0a77d2
      ─────────────────────────────────────────
      signing     1/3 △   2/3 ○      n/a  3/3 ✓
      wire        1/3 ✗   1/3 ✗      n/a  2/3 !
      ─────────────────────────────────────────
      Required    1/4 ✗   2/4 ✗      n/a  4/4 ✓
      All cases   2/6 ✗   3/6 ✗      n/a  5/6 !

                      rust    rust       go   node
      Real service  0.15.0  0.16.0  f0a77d2
      ────────────────────────────────────────────
      1.5.0            n/a     n/a      n/a  2/2 ✓

      passed/total: ✓ pass, ○ partly unsupported, △ known failure, ✗ new failure, ! error, n/a unavailable

      KIM: OnDisk, MbedCrypto, untouched
      Writer \\ reader      1.5.0
      ──────────────────────────
      0.6.0            ✗ deleted
      1.0.0                loads

      Known failures (1 cause)
        △ Opcode 32 is unknown
          rust@0.15.0, 0.16.0: signing/case-1, wire/case-4

      Unavailable
        go@f0a77d2
          The toolchain is missing.
          apt-get install golang

      Errors in the runner or an adapter
        ! wire/case-5 [node]
          the adapter answered twice

      New failures
        ✗ wire/case-3 [rust@0.15.0, 0.16.0]
          header.opcode: expected 4, got 5

      Stale known-failure entries
        ? wire/case-5 [rust@0.16.0]
          Passes, but is listed as a known failure: Fixed long ago

      KIM cells that contradict the prediction
        ✗ 0.6.0 to 1.5.0 (OnDisk, MbedCrypto, untouched)
          predicted "loads", observed "deleted"

      To see a case in full: parsec-conformance explain CASE --client ID

      1 error, 2 new failures, 1 stale entry, 12 passed, 3 known failures, 2 unsupported; 1 of 2 KIM cells
      as predicted; 1 column unavailable.
      "
    `);
  });

  it('fits seven clients in 100 columns, and continues below when they do not fit', () => {
    const seven = renderTerminal(manyClients(7, '.'.repeat(999)));
    expect([widest(seven) <= 100, seven.match(/^Topic/gm).length]).toEqual([true, 1]);
    const narrow = renderTerminal(manyClients(7, '.'.repeat(999)), { width: 60 });
    expect([widest(narrow) <= 60, narrow.match(/996\/996/g).length]).toEqual([true, 7]);
  });

  it('folds known failures by cause', () => {
    expect(renderTerminal(manyClients(5, 'K'.repeat(300))).split('\n').length).toBeLessThan(20);
  });

  it('folds many new failures with one symptom, and never one with a symptom or clients of its own', () => {
    const results = sample({ node: 'F'.repeat(300), 'rust@0.16.0': `${'.'.repeat(299)}F` });
    results.results.forEach((result, at) => {
      const path = at === 7 ? 'body.hash' : at === 8 || at === 9 ? 'outcome' : `body.keys[${at}].bits`;
      result.message = at === 9 ? 'the client crashed' : `${path}: expected 1, got ${at % 300}`;
      result.evidence = { differences: [{ path, expected: '1', actual: '2' }], expected: {}, actual: {} };
    });
    results.results.at(-1).message = results.results[299].message;
    const text = renderTerminal(results);
    expect(text.match(/(?<=✗ \w+\/case-)\d+/g)).toEqual(['0', '7', '8', '9', '299']);
    expect(text).toContain('295 more like it: signing/case-1, ');
    expect(renderMarkdown(results)).toMatch(/### New failures \(301\)\n\n.*<br>295 more like it/);
  });

  it('gives KIM scenarios with one writer a row each, in one table, and shortens long fates', () => {
    const cell = (scenario, writer, fate) => ({ ...kimCell(writer, '1.5.0', fate), scenario });
    const cells = [
      cell('clean', '0.10.0'),
      cell('clean', '0.9.0'),
      cell('cut', '1.5.0', 'blocked'),
      cell('dangling', '1.5.0', 'loads; one deleted'),
    ];
    const lines = renderTerminal(sample({}, { kimMatrix: { cells } })).split('\n');
    expect(
      lines.filter((line) => /^(KIM|0|cut|dangling)/.test(line)).map((line) => line.replace(/ +/g, ' ')),
    ).toEqual([
      ...['KIM: OnDisk, MbedCrypto, clean', '0.9.0 loads', '0.10.0 loads'],
      ...['KIM: OnDisk, MbedCrypto, by scenario', 'cut blocked', 'dangling loads*'],
    ]);
  });

  it('says the same with and without colour', () => {
    const coloured = renderTerminal(mixed(), { colour: true });
    expect(coloured).toContain('\x1b[31m');
    expect(stripVTControlCharacters(coloured)).toBe(renderTerminal(mixed()));
  });

  it('lets no control character through', () => {
    for (const text of [renderTerminal(hostileResults()), renderDiffTerminal(hostileDiff())]) {
      expect(text).toContain('\\x1b[31m');
      expect(text.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
    }
  });

  it('folds a diff in the same way', () => {
    const diff = diffResults(sample({ node: '.'.repeat(50) }), sample({ node: `${'F'.repeat(49)}-` }));
    expect(renderDiffTerminal(diff).match(/✗ \S+|\d+ more like it/g)).toEqual([
      '✗ signing/case-0',
      '48 more like it',
      '✗ wire/case-49',
    ]);
    expect(renderDiffMarkdown(diff)).toMatch(/### Regressions \(50\)\n\n.*<br>48 more like it/);
  });

  it('gives a diff a line for each change, and one for a lost column', () => {
    const before = sample({ 'rust@0.15.0': '.K.', 'rust@0.16.0': '...', 'go@f0a77d2': '...' });
    const after = sample({ 'rust@0.15.0': '-...', 'rust@0.16.0': '-.EF', 'go@f0a77d2': null });
    expect(renderDiffTerminal(diffResults(before, after))).toMatchInlineSnapshot(`
      "What was run
        ○ 1 case added
          wire/case-3

      Fixes
        ✓ signing/case-1
          rust@0.15.0: fail → pass

      Failures with no earlier result
        △ wire/case-3
          rust@0.16.0: fail: header.opcode: expected 4, got 5

      Regressions
        ✗ signing/case-0
          rust@0.15.0, 0.16.0: pass → unsupported: no such call
        ✗ signing/case-2
          rust@0.16.0: pass → error: the adapter answered twice

      Ran before, unavailable now
        ✗ go@f0a77d2
          The toolchain is missing.

      6 regressions, 1 fix, 0 other changes in 9 results compared.
      "
    `);
  });
});

it.each([
  [{ node: '.K-' }, 'fine'],
  [{ node: '.F' }, 'failing'],
  [{ node: '.S' }, 'failing'],
  [{ node: '.E' }, 'incomplete'],
  [{ node: '..', 'go@f0a77d2': null }, 'incomplete'],
  [{}, 'incomplete'],
])('sums up %j as %s', (columns, state) => {
  expect(summarise(sample(columns)).state).toBe(state);
});

describe('the Markdown view', () => {
  const nodesOf = (node) => [node, ...(node.children ?? []).flatMap(nodesOf)];

  it('has the matrix and each problem', () => {
    const text = renderMarkdown(mixed());
    expect(text).toContain('| signing | 1/3&nbsp;△ | 2/3&nbsp;○ | n/a | 3/3&nbsp;✓ |');
    expect(text).toContain('- `wire/case-3` in `rust@0.15.0, 0.16.0`: header.opcode: expected 4, got 5');
    expect(text).toContain('- `go@f0a77d2`: The toolchain is missing. apt-get install golang');
    expect(text).toContain('| OnDisk, MbedCrypto, untouched | 1/2 | 1 loads, 1 deleted |');
  });

  it('fits a step summary, and says how much it left out', () => {
    const results = sample({ node: 'F'.repeat(5000) });
    results.results.forEach((result, at) => (result.message = `x${at}${'鍵'.repeat(1000)}`));
    const text = renderMarkdown(results);
    expect(Buffer.byteLength(text)).toBeLessThan(1024 * 1024);
    expect(text.match(/^- /gm).length + Number(/And (\d+) more/.exec(text)[1])).toBe(5000);
  });

  it('keeps hostile text as text, by a real parser', async () => {
    for (const text of [renderMarkdown(hostileResults()), renderDiffMarkdown(hostileDiff())]) {
      const nodes = nodesOf(await parsers.markdown.parse(text, {}));
      const ofType = (...types) => nodes.filter(({ type }) => types.includes(type));
      expect(ofType('link', 'image', 'inlineCode', 'emphasis', 'code', 'inlineMath')).toEqual([]);
      expect(ofType('html').filter(({ value }) => !/^<(br|\/?b)>$/.test(value))).toEqual([]);
      expect(ofType('heading').filter(({ depth }) => depth === 1)).toEqual([]);
      for (const { children } of ofType('table'))
        expect(new Set(children.map((row) => row.children.length)).size).toBe(1);
      expect(text).not.toMatch(/@someone|#1|:smile:|www\.|:\/\//);
    }
  });
});

it('JUnit is red for what needs action, and skips what is known or unsupported', () => {
  const xml = renderJunit(mixed());
  expect(xml).toContain('<testsuites name="parsec-conformance" tests="23" failures="4" errors="2">');
  expect([...xml.matchAll(/ skipped="(\d+)"/g)].map(([, count]) => count).join('')).toBe('32000');
  expect(
    [...xml.matchAll(/<(\w+) type="([\w-]+)"/g)].map(([, element, type]) => `${element} ${type}`),
  ).toEqual([
    ...['skipped known-failure', 'skipped unsupported', 'failure new-failure', 'skipped known-failure'],
    ...['skipped unsupported', 'failure new-failure', 'skipped known-failure', 'failure stale-entry'],
    ...['error unavailable', 'error error', 'failure not-as-predicted'],
  ]);
  expect(xml).toContain('parsec-conformance run --client rust@0.15.0 --case wire/case-3</failure>');
});

it("JUnit has only the elements and attributes that Jenkins's xUnit plugin accepts, and those that it requires", () => {
  const counts = ['tests', 'failures', 'errors'];
  const outcome = { parent: 'testcase', required: [], optional: ['type', 'message'] };
  const accepted = {
    testsuites: { parent: undefined, required: [], optional: ['name', ...counts] },
    testsuite: { parent: 'testsuites', required: ['name', ...counts], optional: ['skipped', 'timestamp'] },
    testcase: { parent: 'testsuite', required: ['name'], optional: ['classname'] },
    ...{ failure: outcome, error: outcome, skipped: outcome },
  };
  for (const results of [mixed(), hostileResults()]) {
    const [open, seen] = [[], new Set()];
    for (const [, closes, name, rest] of renderJunit(results).matchAll(/<(\/?)(\w+)([^>]*)>/g)) {
      if (closes) {
        expect(open.pop()).toBe(name);
        continue;
      }
      const { parent, required, optional } = accepted[name];
      const names = [...rest.matchAll(/ (\w+)="[^"]*"/g)].map(([, attribute]) => attribute);
      expect(open.at(-1), name).toBe(parent);
      expect(names.filter((one) => !optional.includes(one)).sort(), name).toEqual(required.toSorted());
      seen.add(name);
      if (!rest.endsWith('/')) open.push(name);
    }
    expect([open, seen.size]).toEqual([[], 6]);
  }
});

describe('badges', () => {
  it('are green only when every case passes', () => {
    const badges = renderBadges(
      sample({ node: '..', 'rust@0.15.0': '.K', 'rust@0.16.0': '.-', 'go@f0a77d2': null }),
    );
    const seen = [...badges].map(([name, svg]) => [
      name,
      />([^<]+)<\/text><\/g>/.exec(svg)[1],
      svg.includes('#14713a'),
    ]);
    expect(seen).toEqual([
      ['node.svg', '2/2 pass', true],
      ['rust-0.15.0.svg', '1/2 pass, 1 fail', false],
      ['rust-0.16.0.svg', '1/2 pass', false],
      ['go-f0a77d2.svg', 'unavailable', false],
    ]);
  });

  it('have names that stay in their folder and never collide', () => {
    const names = [
      ...renderBadges(sample({ 'rust@../a': '.', 'rust@./a': '.', 'rust@/A': '.', '..': '.' })).keys(),
    ];
    expect(names).toEqual(Array(4).fill(expect.stringMatching(/^[a-z][\w-]*\.svg$/)));
  });
});
