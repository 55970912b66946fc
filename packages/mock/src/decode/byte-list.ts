import { UserError } from '@parsec-conformance/support';

const item = /^(0x)?([\da-f]{1,3}?)(?:_?u8)?$/i;

/** The innermost list: in `let frame: [u8; 2] = [1, 2];` or `[]byte{1, 2}`, the last one. */
function listIn(text: string): string {
  const end = Math.max(text.lastIndexOf(']'), text.lastIndexOf('}'));
  return end === -1
    ? text
    : text.slice(Math.max(text.lastIndexOf('[', end), text.lastIndexOf('{', end)) + 1, end);
}

/** Reads a list of bytes as Rust, Go, C or JavaScript print or write one: `[16, 167]`, `[10, a7]` or `vec![0x10, 0xa7]`. */
export function fromByteList(text: string, isHex: boolean): Buffer | undefined {
  const list = listIn(text);
  if (list === text && !text.includes(',')) return undefined;
  // Several lists, one to a line, are left to the reader of plain hex.
  if (/^\[[^\]]+\]\s*\[/.test(text)) return undefined;
  const items = list
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((word) => item.exec(word));
  if (!items.every((one) => one !== null)) return undefined;
  const bare = items.filter(([, prefix]) => !prefix).map(([, , digits = '']) => digits);
  const isDecimal = !isHex && bare.every((digits) => /^(0|[1-9]\d*)$/.test(digits));
  const bytes = items.map(([, prefix, digits = '']) => parseInt(digits, prefix || !isDecimal ? 16 : 10));
  const tooLarge = bytes.findIndex((byte) => byte > 0xff);
  if (tooLarge !== -1) throw new UserError(`The list has ${items[tooLarge]?.[0]}, which is not a byte.`);
  return Buffer.from(bytes);
}
