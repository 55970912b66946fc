import { limits, UserError } from '@parsec-conformance/support';

// The hex of a line ends where its text column starts: at two spaces for xxd, and at a bar for hexdump -C.
const xxdLine = /^([\da-f]{7,16}): ([\da-f]+(?: [\da-f]+)*)(?: {2}|$)/i;
const hexdumpLine = /^([\da-f]{8})((?: {1,2}[\da-f]{2})*)(?: +\||$)/i;

/** Reads the output of `xxd` or `hexdump -C`, where `*` stands for repeats of the line before. */
export function fromHexDump(text: string): Buffer | undefined {
  const pattern = /^[\da-f]{7,16}: /i.test(text)
    ? xxdLine
    : /^[\da-f]{8} {2}.* \|/i.test(text)
      ? hexdumpLine
      : undefined;
  if (!pattern) return undefined;
  const rows: Buffer[] = [];
  let start: number | undefined;
  let length = 0;
  let repeats = false;
  for (const [index, line] of text
    .split('\n')
    .map((one) => one.trim())
    .entries()) {
    if (line === '*' || line === '') {
      repeats ||= line === '*';
      continue;
    }
    const [, offset, hex = ''] = pattern.exec(line.slice(0, 1024)) ?? [];
    const digits = hex.replaceAll(' ', '');
    if (offset === undefined || digits.length % 2 === 1)
      throw new UserError(`Line ${index + 1} of the hex dump cannot be read.`);
    start ??= parseInt(offset, 16);
    const gap = parseInt(offset, 16) - start - length;
    const last = rows.at(-1);
    if (gap !== 0 && !(repeats && gap > 0 && last?.length)) {
      throw new UserError(`Line ${index + 1} of the hex dump does not follow the one before it.`);
    }
    if (length + gap > limits.frameBytes)
      throw new UserError(`The hex dump is over the limit of ${limits.frameBytes} bytes.`);
    if (gap > 0) rows.push(Buffer.alloc(gap, last));
    rows.push(Buffer.from(digits, 'hex'));
    length += gap + digits.length / 2;
    repeats = false;
  }
  return Buffer.concat(rows);
}
