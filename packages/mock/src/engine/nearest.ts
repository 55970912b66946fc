import {
  CodecError,
  type Difference,
  differences,
  headerBytes,
  headerLayout,
  isDiscovery,
  type Message,
  operationOf,
  toHex,
} from 'parsec-conformance/codec';
import { readRequest } from './meaning.js';
import type { Candidate, Stage } from './stage.js';

export interface Nearest {
  test: string;
  differences: Difference[];
}

// Decoding is dear, so only the few requests whose bytes are most alike are compared field by field.
const shortlistLength = 8;
const mostBytesCompared = 1024;
const mostDifferences = 50;

/** Counts equal bytes, lined up from the start and from the end, since a field may differ in length. */
function likeness(expected: Buffer, actual: Buffer): number {
  const shared = Math.min(expected.length, actual.length, mostBytesCompared);
  let score = 0;
  for (let index = 0; index < shared; index += 1) {
    if (expected[index] === actual[index]) score += 1;
    if (index < shared - headerBytes) {
      if (expected[expected.length - 1 - index] === actual[actual.length - 1 - index]) score += 1;
    }
  }
  return score - Math.min(Math.abs(expected.length - actual.length), mostBytesCompared) / mostBytesCompared;
}

function shortlist(candidates: readonly Candidate[], request: Buffer): Candidate[] {
  const { offset } = headerLayout.opcode;
  const sameOperation = candidates.filter((candidate) => candidate.request[offset] === request[offset]);
  const best: { candidate: Candidate; score: number }[] = [];
  // Among equals the later test is the one that answers, so it is the one to name.
  for (const candidate of (sameOperation.length > 0 ? sameOperation : candidates).toReversed()) {
    const score = likeness(candidate.request, request);
    if (score <= (best[shortlistLength - 1]?.score ?? -Infinity)) continue;
    best.push({ candidate, score });
    best.sort((a, b) => b.score - a.score).splice(shortlistLength);
  }
  return best.map(({ candidate }) => candidate);
}

/** The fields worth comparing. Lengths follow from the rest, and would only repeat a difference. */
function comparable(message: Message, expected: Message, byMeaning: boolean): object {
  const { header, header_extension, body, unreadable_body, auth } = message;
  const unset = (field: 'flags' | 'session_handle'): object =>
    Number(expected.header[field]) === 0 ? { [field]: undefined } : {};
  const free = byMeaning ? { status: undefined, ...unset('flags'), ...unset('session_handle') } : {};
  const lengths = { header_size: undefined, content_length: undefined, auth_length: undefined };
  return {
    header: { ...header, ...lengths, ...free, opcode: undefined },
    header_extension: byMeaning ? undefined : header_extension,
    body,
    unreadable_body: unreadable_body?.bytes,
    auth,
  };
}

function describeOpcode({ header: { opcode } }: Message): string {
  return `${opcode} (${operationOf(opcode) ?? 'no operation'})`;
}

function fieldDifferences(expected: Message, actual: Message, byMeaning: boolean): Difference[] {
  if (expected.header.opcode !== actual.header.opcode) {
    return [{ path: 'header.opcode', expected: describeOpcode(expected), actual: describeOpcode(actual) }];
  }
  const mayLeaveOutAuth =
    byMeaning && isDiscovery(actual.operation) && !(expected.header.auth_type && actual.header.auth_type);
  return differences(
    comparable(expected, expected, byMeaning),
    comparable(actual, expected, byMeaning),
  ).filter(({ path }) => !(mayLeaveOutAuth && /^(auth|header\.auth_type)/.test(path)));
}

function compare(
  expected: Buffer,
  actual: Buffer,
  byMeaning: boolean,
  decoded: Message | CodecError,
): Difference[] {
  const wanted = readRequest(expected);
  const areFrames = !(wanted instanceof CodecError || decoded instanceof CodecError);
  const found = areFrames ? fieldDifferences(wanted, decoded, byMeaning) : [];
  if (found.length > 0) return found;
  return differences(toHex(expected), toHex(actual), areFrames ? 'encoding' : 'bytes');
}

/** The active test that a request which matched none comes closest to, and where the two differ. */
export function findNearest(
  stage: Stage,
  request: Buffer,
  decoded: Message | CodecError,
): Nearest | undefined {
  const [nearest] = shortlist(stage.candidates, request)
    .map(({ request: expected, progress: { test } }) => ({
      test: test.name,
      differences: compare(expected, request, stage.matchesByMeaning(test), decoded),
    }))
    .sort((a, b) => distance(a.differences) - distance(b.differences));
  return nearest && { ...nearest, differences: nearest.differences.slice(0, mostDifferences) };
}

function distance(found: readonly Difference[]): number {
  if (found[0]?.path === 'encoding') return 0;
  return found[0]?.path === 'bytes' ? mostDifferences : found.length;
}
