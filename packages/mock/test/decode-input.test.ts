import { execa } from 'execa';
import fc from 'fast-check';
import { parseFrameInput } from '@parsec-conformance/mock';
import { describe, expect, it } from 'vitest';
import { mockPath } from '../../../test/helpers/cli.js';
import { exportOf, ping } from './helpers/frames.js';

const read = (input: string | Buffer) => parseFrameInput(Buffer.from(input), 'input');
const hex = (byte: number) => byte.toString(16);

describe('decode reads', () => {
  it.each<[string, (bytes: number[]) => string | Buffer]>([
    ['binary', (bytes) => Buffer.from(bytes)],
    ["Rust's {:?}", (bytes) => `[${bytes.join(', ')}]`],
    ["Rust's {:#?}", (bytes) => `[\n${bytes.map((byte) => `    ${byte},\n`).join('')}]\n`],
    ["Rust's {:x?}", (bytes) => `[${bytes.map(hex).join(', ')}]`],
    [
      "Rust's {:02X?}",
      (bytes) => `[${bytes.map((byte) => hex(byte).padStart(2, '0').toUpperCase()).join(', ')}]`,
    ],
    ["Rust's dbg!", (bytes) => `[src/main.rs:3:5] frame = [${bytes.join(', ')}]`],
    [
      'Rust source',
      (bytes) => `let frame: [u8; 9] = [${bytes.map((byte) => `0x${hex(byte)}u8`).join(', ')}];`,
    ],
    ['vec!', (bytes) => `vec![${bytes.join(',')}]`],
    ["Go's %v", (bytes) => `[${bytes.join(' ')}]`],
    ["Go's %#v", (bytes) => `[]byte{${bytes.map((byte) => `0x${hex(byte)}`).join(', ')}}`],
    ['hex in UTF-16', (bytes) => Buffer.from(`\ufeff${Buffer.from(bytes).toString('hex')}\r\n`, 'utf16le')],
  ])('%s', (_, print) => {
    const property = fc.property(fc.uint8Array(), (data) => {
      const frame = exportOf('k', Buffer.from(data)).response;
      expect(read(print([...frame]))).toEqual(frame);
    });
    fc.assert(property, { seed: 1 });
  });

  // The text columns look like hex, and the zeros are folded into a star.
  const frame = exportOf(
    'k',
    Buffer.concat([Buffer.alloc(74), Buffer.from('ab cd  ef 01 23 45 67')]),
  ).response;
  it.each([
    [
      'xxd -a',
      `00000000: 10a7 c05e 1e00 0100 0000 0100 0000 0000  ...^............
00000010: 0000 0000 0000 6100 0000 0000 0c00 0000  ......a.........
00000020: 0000 0000 0a5f 0000 0000 0000 0000 0000  ....._..........
00000030: 0000 0000 0000 0000 0000 0000 0000 0000  ................
*
00000070: 6162 2063 6420 2065 6620 3031 2032 3320  ab cd  ef 01 23 
00000080: 3435 2036 37                             45 67
`,
    ],
    [
      'hexdump -C',
      `00000000  10 a7 c0 5e 1e 00 01 00  00 00 01 00 00 00 00 00  |...^............|
00000010  00 00 00 00 00 00 61 00  00 00 00 00 0c 00 00 00  |......a.........|
00000020  00 00 00 00 0a 5f 00 00  00 00 00 00 00 00 00 00  |....._..........|
00000030  00 00 00 00 00 00 00 00  00 00 00 00 00 00 00 00  |................|
*
00000070  61 62 20 63 64 20 20 65  66 20 30 31 20 32 33 20  |ab cd  ef 01 23 |
00000080  34 35 20 36 37                                    |45 67|
00000085
`,
    ],
  ])('%s', (_, dump) => {
    expect(read(dump)).toEqual(frame);
    expect(read(dump.replace(' 10', ' \x1b[1;31m10\x1b[0m'))).toEqual(frame);
    expect(() => read(dump.replace('*\n', ''))).toThrow('does not follow');
  });

  it('binary from standard input, even with a wrong magic number', async () => {
    const input = Buffer.from(ping.response).fill(0xff, 0, 1);
    const { exitCode, stdout } = await execa(process.execPath, [mockPath, 'decode'], {
      input,
      reject: false,
    });
    expect([exitCode, stdout]).toEqual([1, expect.stringContaining('got 0x5ec0a7ff')]);
  });
});

it.each([
  ['[16, 167, 256]', '256, which is not a byte'],
  ['00000000: 10a7\n*\nffffffff: 00', 'over the limit'],
  ['00000000: 10a7\nnonsense', 'Line 2'],
])('decode refuses %j', (text, message) => expect(() => read(text)).toThrow(message));
