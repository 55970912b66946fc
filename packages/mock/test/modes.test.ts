import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createMock, type Mock } from '@parsec-conformance/mock';
import { describe, expect, it } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { exportOf, writeTests } from './helpers/frames.js';

const tests = {
  a: exportOf('a'),
  b: exportOf('b'),
  c: exportOf('c'),
  d: exportOf('d'),
  'second-a': exportOf('a', Buffer.from('again')),
};

function suite(text: string) {
  const folder = writeTests(testFolder(), tests);
  writeFileSync(join(folder, 'suite.yaml'), `testsuite:\n${text.replace(/^/gm, '  ')}\n`);
  return createMock({ testFolder: folder, suite: join(folder, 'suite.yaml'), onWarning: () => undefined });
}

/** Sends the request of each letter, and says which test's response came back; `-` is none. */
function ask(mock: Mock, keys: string) {
  const answerTo = (key: string) => {
    const response = mock.handle(exportOf(key).request);
    return Object.entries(tests).find(([, test]) => response?.equals(test.response))?.[0] ?? '-';
  };
  return [...keys].map(answerTo).join(' ');
}

describe('hashbag', () => {
  it('answers the listed tests in any order, any number of times, and no others', () => {
    expect(ask(suite('description: two\nmode: hashbag\ntests: [a, b]'), 'babcb')).toBe('b a b - b');
  });

  it('answers the rest with the default response, and still counts them as unmatched', () => {
    const mock = suite('mode: hashbag\ndefault_response: d\ntests: [a]');
    expect(ask(mock, 'axb')).toBe('a d d');
    expect(mock.result()).toMatchObject({ state: 'failed', matched: 1, unmatched: 2 });
  });

  it('lets the last in name order win, however they are listed', () => {
    expect(ask(suite('mode: hashbag\ntests: [second-a, a]'), 'aa')).toBe('second-a second-a');
  });

  it('passes when the only test that has not come is one that another shadows', () => {
    const mock = suite('mode: hashbag\ntests: [a, second-a]');
    ask(mock, 'a');
    expect(mock.result()).toMatchObject({ state: 'passed', awaited: [] });
  });
});

describe('sequential', () => {
  it('takes tests strictly in order, and a wrong request does not move it on', () => {
    const mock = suite('mode: sequential\ntests: [a, b, second-a, b]');
    expect(ask(mock, 'baabab')).toBe('- a - b second-a b');
    expect(ask(mock, 'b')).toBe('-');
    expect(mock.result().mismatches.at(-1)?.problem).toBe('every expected request has already been received');
  });

  it('takes groups in order, and each test of a group once in any order', () => {
    const groups = 'groups:\n- {name: one, tests: [a, b]}\n- {name: two, tests: [c, d]}';
    expect(ask(suite(`mode: sequential\n${groups}`), 'cbbcadca')).toBe('- b - - a d c -');
  });

  it('answers the same request in turn within a group', () => {
    expect(ask(suite('mode: sequential\ngroups: [{name: g, tests: [a, second-a]}]'), 'aaa')).toBe(
      'a second-a -',
    );
  });

  it('says what it waits for, passes at the end, and starts again on a reset', () => {
    const mock = suite('mode: sequential\ndefault_response: d\ntests: [a, b]');
    ask(mock, 'a');
    expect(mock.result()).toMatchObject({ state: 'pending', awaited: ['b'] });
    ask(mock, 'b');
    expect(mock.result().state).toBe('passed');
    mock.reset();
    expect(ask(mock, 'bab')).toBe('d a b');
  });
});

describe('remote_control', () => {
  const text = 'mode: remote_control\ncontrol_socket: c.sock\ngroups: [{name: pair, tests: [b, c]}]';

  it('serves nothing until something is selected, and then only that', () => {
    const mock = suite(text);
    expect(mock.result().state).toBe('pending');
    expect(ask(mock, 'ab')).toBe('- -');
    mock.select('a');
    expect(ask(mock, 'aa')).toBe('a a');
    expect(mock.result().state).toBe('passed');
    mock.select({ group: 'pair' });
    expect(ask(mock, 'cab')).toBe('c - b');
    mock.select({ group: 'pair', ordered: true });
    expect(ask(mock, 'cbc')).toBe('- b c');
    mock.reset();
    expect(ask(mock, 'b')).toBe('-');
  });

  it('keeps its selection when a new one names no test', () => {
    const mock = suite(text);
    mock.select('b');
    expect(() => mock.select({ group: 'pear' })).toThrow(
      expect.objectContaining({ remedy: 'Did you mean "pair"?' }),
    );
    expect(ask(mock, 'b')).toBe('b');
  });
});

describe('a bad suite', () => {
  it.each([
    ['mode: hashbag\ntests:\n- a\n- second-b', ':5: There is no test named "second-b"', '"second-a"'],
    ['mode: hashbag\ndefault_response: secnd-a', ':3: There is no test named', '"second-a"'],
    ['mode: sequential\ngroups:\n- name: g\n  tests: [secon]', ':5: There is no test named', '"second-a"'],
    ['mode: shuffled', ':2: testsuite.mode: expected one of', ''],
    ['mode: hashbag\ntest: [a]', ':3: testsuite.test: no such field', ''],
    [
      'mode: sequential\ntests: [a]\ngroups: [{name: g, tests: [b]}]',
      ':4: testsuite.groups: a sequential',
      '',
    ],
    ['mode: hashbag\ngroups:\n- {name: g, tests: [a]}\n- {name: g, tests: [b]}', ':5: Two groups', ''],
  ])('%j names its line and cause', (text, message, suggestion) => {
    expect(() => suite(text)).toThrow(`suite.yaml${message}`);
    if (suggestion)
      expect(() => suite(text)).toThrow(expect.objectContaining({ remedy: `Did you mean ${suggestion}?` }));
  });
});
