import {
  CodecError,
  decodeHeader,
  decodeMessage,
  type Direction,
  encodeBody,
  encodeHeader,
  frameLength,
  headerBytes,
  headerLayout,
  isDiscovery,
  type Message,
  operationOf,
  toHex,
} from '@parsec-conformance/codec';
import { UserError } from '@parsec-conformance/support';

/** As much as can be read of some bytes that should be a frame. */
export interface InspectedFrame extends Message {
  direction: Direction;
  /** Whether the direction is a guess. A frame does not say which way it travels. */
  guessed: boolean;
  /** What is wrong with it. */
  problems: string[];
  /** Bytes past the end that the header announces. */
  trailing?: string;
}

const announcedBeforeSize = headerLayout.header_size.offset + headerLayout.header_size.bytes;

/** A copy whose header has the lengths of the bytes that are really there, so that they can be read. */
function withActualLengths(bytes: Buffer, direction: Direction): Buffer {
  const header = decodeHeader(bytes);
  const within = (length: number, least: number, most: number): number =>
    Math.min(Math.max(length, least), most);
  const bodyStart = within(announcedBeforeSize + header.header_size, headerBytes, bytes.length);
  const bodyEnd = Math.min(bodyStart + header.content_length, bytes.length);
  const end = Math.min(bodyEnd + (direction === 'request' ? header.auth_length : 0), bytes.length);
  const head = encodeHeader({
    ...header,
    magic_number: undefined,
    header_size: bodyStart - announcedBeforeSize,
    content_length: bodyEnd - bodyStart,
    auth_length: end - bodyEnd,
  });
  return Buffer.concat([head, bytes.subarray(headerBytes, end)]);
}

function framingProblem(bytes: Buffer, direction: Direction): string | undefined {
  try {
    const length = frameLength(bytes, direction);
    if (length === bytes.length) return undefined;
    return `the header announces a frame of ${length} bytes, and there are ${bytes.length}`;
  } catch (error) {
    if (error instanceof CodecError) return error.message;
    throw error;
  }
}

function readAs(bytes: Buffer, direction: Direction, guessed: boolean): InspectedFrame {
  const readable = withActualLengths(bytes, direction);
  const message = decodeMessage(readable, direction);
  const problems = [framingProblem(bytes, direction), message.unreadable_body?.problem];
  if (!message.operation && !message.unreadable_body) {
    problems.push(`opcode ${message.header.opcode} is not an operation`);
  }
  return {
    direction,
    guessed,
    ...message,
    header: decodeHeader(bytes),
    ...(readable.length < bytes.length && { trailing: toHex(bytes.subarray(readable.length)) }),
    problems: problems.filter((problem) => problem !== undefined),
  };
}

/** Whether the fields that were read account for every byte of the body. */
function explainsBody({ operation, body, header, direction }: InspectedFrame, bytes: Buffer): boolean {
  const present = Math.min(header.content_length, bytes.length - announcedBeforeSize - header.header_size);
  return Boolean(operation && body && encodeBody(operation, direction, body).length === present);
}

function guessDirection(bytes: Buffer): Direction {
  const header = decodeHeader(bytes);
  if (header.status !== 0) return 'response';
  if (header.auth_type !== 0 || header.auth_length !== 0) return 'request';
  const operation = operationOf(header.opcode);
  const fits = (direction: Direction): boolean => explainsBody(readAs(bytes, direction, true), bytes);
  if (!fits('request')) return 'response';
  // Where both fit: only discovery is asked without credentials.
  return isDiscovery(operation) || !fits('response') ? 'request' : 'response';
}

/** Reads a frame, valid or not, as long as its header is there. */
export function inspectFrame(bytes: Buffer, direction?: Direction): InspectedFrame {
  if (bytes.length < headerBytes) {
    throw new UserError(`A header alone has ${headerBytes} bytes, and this has ${bytes.length}.`, {
      remedy: 'Give a complete frame.',
    });
  }
  return readAs(bytes, direction ?? guessDirection(bytes), direction === undefined);
}
