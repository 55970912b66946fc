import { type Content, markup } from '../markup.js';

const headerBytes = 36;
const bytesPerLine = 12;
const shownBytes = 512;

export function bytesOf(hex: string | undefined): string[] {
  return (
    hex
      ?.toLowerCase()
      .match(/[\da-f]{2}/g)
      ?.slice(0, shownBytes) ?? []
  );
}

type Flags = [first: boolean[], second: boolean[]];

function differByPosition(first: string[], second: string[]): Flags {
  return [first.map((byte, at) => byte !== second[at]), second.map((byte, at) => byte !== first[at])];
}

/** Flags what lies outside a longest common subsequence, so that a dropped field does not mark all that follows. */
function differByAlignment(first: string[], second: string[]): Flags {
  const stride = second.length + 1;
  const common = new Uint16Array((first.length + 1) * stride);
  const commonFrom = (left: number, right: number): number => common[left * stride + right]!;
  for (let left = first.length - 1; left >= 0; left--) {
    for (let right = second.length - 1; right >= 0; right--) {
      common[left * stride + right] =
        first[left] === second[right]
          ? commonFrom(left + 1, right + 1) + 1
          : Math.max(commonFrom(left + 1, right), commonFrom(left, right + 1));
    }
  }
  const flags: Flags = [first.map(() => true), second.map(() => true)];
  for (let left = 0, right = 0; left < first.length && right < second.length;) {
    if (first[left] === second[right]) flags[0][left++] = flags[1][right++] = false;
    else if (commonFrom(left + 1, right) >= commonFrom(left, right + 1)) left++;
    else right++;
  }
  return flags;
}

/** Which bytes of two frames differ. Header fields have fixed places; what follows may have moved. */
export function differingBytes(first: string[], second: string[]): Flags {
  if (first.length === second.length) return differByPosition(first, second);
  const header = differByPosition(first.slice(0, headerBytes), second.slice(0, headerBytes));
  const rest = differByAlignment(first.slice(headerBytes), second.slice(headerBytes));
  return [header[0].concat(rest[0]), header[1].concat(rest[1])];
}

/** A hex dump whose first three lines are the header. */
export function hexDump(bytes: string[], marked: boolean[] = []): Content {
  const lines: Content[] = [];
  for (let start = 0; start < bytes.length; start += bytesPerLine) {
    const line = bytes
      .slice(start, start + bytesPerLine)
      .map((byte, at) => (marked[start + at] ? markup` <mark>${byte}</mark>` : ` ${byte}`));
    lines.push(markup`<span class="offset">${String(start).padStart(3)}</span>${line}${'\n'}`);
  }
  const cut =
    bytes.length === shownBytes && markup`<span class="offset">(the first ${shownBytes} bytes)</span>`;
  return markup`<pre class="hex">${lines}${cut}</pre>`;
}
