import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  truncateSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { describe, expect, it } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import {
  decodeText,
  escapeControls,
  makeScratchFolder,
  printableJson,
  printableJsonPieces,
  readTextFile,
  shellWord,
  writeFileAtomically,
} from '../src/index.js';

describe('text files', () => {
  const text = 'name: 鍵\r\nnext: é\r\n';
  it.each([
    ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
    ['UTF-16LE with a mark', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16BE with a mark', Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
    ['UTF-16LE', Buffer.from(text, 'utf16le')],
    ['UTF-16BE', Buffer.from(text, 'utf16le').swap16()],
  ])('reads %s', (_, bytes) => expect(decodeText(bytes, 'f')).toBe('name: 鍵\nnext: é\n'));

  it('does not guess a code page', () => {
    expect(() => decodeText(Buffer.from('a\nb: é', 'latin1'), 'f')).toThrow('f:2: this is not UTF-8 text.');
  });

  it('refuses a missing file, a folder, a pipe and a file past the limit', () => {
    const folder = testFolder();
    execaSync('mkfifo', [join(folder, 'pipe')]);
    writeFileSync(join(folder, 'big'), '');
    truncateSync(join(folder, 'big'), 2 ** 32);
    expect(() => readTextFile(join(folder, 'none'))).toThrow('it does not exist');
    expect(() => readTextFile(folder)).toThrow('it is a folder');
    expect(() => readTextFile(join(folder, 'pipe'))).toThrow('not a regular file');
    expect(() => readTextFile(join(folder, 'big'))).toThrow('has 4294967296 bytes; the limit is 16777216');
  });

  it('keeps the permissions of a file that it replaces', () => {
    const path = join(testFolder(), 'private');
    writeFileSync(path, 'old', { mode: 0o600 });
    writeFileAtomically(path, 'new');
    expect(statSync(path).mode & 0o777).toBe(0o600);
  });

  it('leaves no temporary file when a write fails', () => {
    const folder = testFolder();
    writeFileAtomically(join(folder, 'a/b'), 'kept');
    expect(() => writeFileAtomically(join(folder, 'a'), 'x')).toThrow('Cannot write');
    expect(readdirSync(folder)).toEqual(['a']);
    expect(readFileSync(join(folder, 'a/b'), 'utf8')).toBe('kept');
  });
});

it('escapes control characters, and keeps other scripts', () => {
  expect(escapeControls('a\x1b[2J\n\x9b\u202e鍵')).toBe('a\\x1b[2J\\x0a\\x9b\\u202e鍵');
});

it('prints JSON that means the same and has no control characters', () => {
  const value = ['\x1b\x9b\u202e\n'];
  expect(printableJson(value)).toBe('[\n  "\\u001b\\u009b\\u202e\\n"\n]');
  expect(JSON.parse(printableJson(value))).toEqual(value);
});

it.each(['plain', '', "it's $(x) `y` *", 'a\nb'])('quotes %j for the shell', (word) => {
  expect(execaSync('sh', ['-c', `printf %s ${shellWord(word)}`], { stripFinalNewline: false }).stdout).toBe(
    word,
  );
});

it.each(['x'.repeat(100), 'a b'])('keeps sockets out of a temporary folder named %s', (name) => {
  const parent = join(testFolder(), name);
  mkdirSync(parent);
  const scratch = makeScratchFolder(parent);
  expect(scratch.path).toMatch(/^[\w/-]{1,40}$/);
  scratch.remove();
  expect(existsSync(scratch.path)).toBe(false);
});

it.each([
  [{}],
  [{ absent: undefined, empty: [], text: '\u202e', nested: { list: [1] } }],
  [{ first: Array.from({ length: 250 }, (_, index) => ({ index, name: '\x9b' })), last: [[], 'x'] }],
])('JSON in pieces is the same text as JSON whole: %#', (document) => {
  expect([...printableJsonPieces(document)].join('')).toBe(printableJson(document));
});
