// The little of DER that keys and signatures need. node:crypto does not expose its own.
export const tags = { integer: 0x02, bitString: 0x03, octetString: 0x04, sequence: 0x30 } as const;

interface DerElement {
  tag: number;
  content: Buffer;
}

export function encodeDer(tag: number, ...parts: Uint8Array[]): Buffer {
  const content = Buffer.concat(parts);
  const { length } = content;
  const lengthBytes =
    length < 0x80 ? [length] : length < 0x100 ? [0x81, length] : [0x82, length >> 8, length & 0xff];
  return Buffer.concat([Buffer.from([tag, ...lengthBytes]), content]);
}

/** The elements that follow one another in `bytes`. Throws a RangeError if one is truncated. */
function decodeDer(bytes: Buffer): DerElement[] {
  const elements: DerElement[] = [];
  for (let offset = 0; offset < bytes.length;) {
    const first = bytes.readUInt8(offset + 1);
    const lengthBytes = first < 0x80 ? 0 : first - 0x80;
    const start = offset + 2 + lengthBytes;
    const end = start + (first < 0x80 ? first : bytes.readUIntBE(offset + 2, lengthBytes));
    if (end > bytes.length) throw new RangeError('A DER element is truncated.');
    elements.push({ tag: bytes.readUInt8(offset), content: bytes.subarray(start, end) });
    offset = end;
  }
  return elements;
}

/** The contents of the members of a SEQUENCE. */
export function sequenceMembers(bytes: Buffer): Buffer[] {
  const [sequence] = decodeDer(bytes);
  return sequence ? decodeDer(sequence.content).map(({ content }) => content) : [];
}
