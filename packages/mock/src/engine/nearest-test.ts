import {
  type CodecError,
  type Difference,
  headerBytes,
  headerLayout,
  type Message,
} from '@parsec-conformance/codec';
import { compareRequests } from './compare-requests.js';
import type { AnswerableRequest, TestSet } from './test-set.js';

export interface Nearest {
  test: string;
  differences: Difference[];
}

// Decoding is slow, so only the few requests whose bytes are most similar are compared field by field.
const shortlistLength = 8;
const maxBytesCompared = 1024;
const maxDifferences = 50;

/** Counts equal bytes, lined up from the start and from the end, since a field may differ in length. */
function similarity(expected: Buffer, actual: Buffer): number {
  const shared = Math.min(expected.length, actual.length, maxBytesCompared);
  let score = 0;
  for (let index = 0; index < shared; index += 1) {
    if (expected[index] === actual[index]) score += 1;
    if (index < shared - headerBytes) {
      if (expected[expected.length - 1 - index] === actual[actual.length - 1 - index]) score += 1;
    }
  }
  return score - Math.min(Math.abs(expected.length - actual.length), maxBytesCompared) / maxBytesCompared;
}

function shortlist(candidates: readonly AnswerableRequest[], request: Buffer): AnswerableRequest[] {
  const { offset } = headerLayout.opcode;
  const sameOperation = candidates.filter((candidate) => candidate.request[offset] === request[offset]);
  const best: { candidate: AnswerableRequest; score: number }[] = [];
  // Among equals the later test is the one that answers, so it is the one to name.
  for (const candidate of (sameOperation.length > 0 ? sameOperation : candidates).toReversed()) {
    const score = similarity(candidate.request, request);
    if (score <= (best[shortlistLength - 1]?.score ?? -Infinity)) continue;
    best.push({ candidate, score });
    best.sort((a, b) => b.score - a.score).splice(shortlistLength);
  }
  return best.map(({ candidate }) => candidate);
}

/** The active test that a request which matched none comes closest to, and where the two differ. */
export function findNearest(
  testSet: TestSet,
  request: Buffer,
  decoded: Message | CodecError,
): Nearest | undefined {
  const [nearest] = shortlist(testSet.candidates, request)
    .map(({ request: expected, progress: { test, exchange } }) => ({
      test: test.name,
      differences: compareRequests(
        expected,
        request,
        decoded,
        testSet.matchesByMeaning(test),
        exchange.wildcards,
      ),
    }))
    .sort((a, b) => distance(a.differences) - distance(b.differences));
  return nearest && { ...nearest, differences: nearest.differences.slice(0, maxDifferences) };
}

function distance(found: readonly Difference[]): number {
  if (found[0]?.path === 'encoding') return 0;
  return found.length + (found.at(-1)?.path === 'bytes' ? maxDifferences : 0);
}
