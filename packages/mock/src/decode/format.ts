import { authTypes, describeStatus, headerFields, headerLayout, toHex } from '@parsec-conformance/codec';
import { escapeControls } from '@parsec-conformance/support';
import type { InspectedFrame } from './inspect.js';

function fieldLines(value: unknown, path: string): string[] {
  if (typeof value !== 'object' || value === null) {
    const isWord = typeof value !== 'string' || /^\w+$/.test(value);
    return [`${path}: ${isWord ? String(value) : JSON.stringify(value)}`];
  }
  const isList = Array.isArray(value);
  const entries = Object.entries(value);
  if (entries.length === 0) return [`${path}: ${isList ? '[]' : '{}'}`];
  if (isList && value.every((item) => typeof item === 'number')) return [`${path}: [${value.join(', ')}]`];
  return entries.flatMap(([key, item]) => fieldLines(item, isList ? `${path}[${key}]` : `${path}.${key}`));
}

function headerLines({ header, operation }: InspectedFrame, bytes: Buffer): string[] {
  const authType = Object.entries(authTypes).find(([, code]) => code === header.auth_type)?.[0];
  const shown = {
    ...header,
    magic_number: `0x${header.magic_number.toString(16).padStart(8, '0')}`,
    auth_type: `${header.auth_type} (${authType ?? 'unknown'})`,
    opcode: `${header.opcode} (${operation ?? 'unknown'})`,
    status: describeStatus(header.status),
  };
  return headerFields.map((name) => {
    const { offset, bytes: width } = headerLayout[name];
    const hex = toHex(bytes.subarray(offset, offset + width));
    return `${String(offset).padStart(6)}  ${hex.padEnd(16)}  ${name.padEnd(20)}  ${shown[name]}`;
  });
}

/** A frame field by field, safe for a terminal. */
export function formatFrame(frame: InspectedFrame, bytes: Buffer): string {
  const { direction, guessed, operation, header_extension, body, unreadable_body, auth, trailing } = frame;
  const other = direction === 'request' ? 'response' : 'request';
  const parts = { header_extension, body, unreadable_body: unreadable_body?.bytes, auth, trailing };
  const lines = [
    `${operation ?? 'Unknown'} ${direction}, ${bytes.length} bytes${guessed ? ` (--${other} reads it as a ${other})` : ''}`,
    '',
    `offset  ${'bytes'.padEnd(16)}  ${'header field'.padEnd(20)}  value`,
    ...headerLines(frame, bytes),
    '',
    ...Object.entries(parts).flatMap(([name, value]) => (value === undefined ? [] : fieldLines(value, name))),
    ...frame.problems.map((problem) => `problem: ${problem}`),
  ];
  return lines.map(escapeControls).join('\n').trimEnd();
}
