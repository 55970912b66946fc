import type { ResultStatus } from '@parsec-conformance/results';

/** What a cell can show. `partial` sums up results that are all passes or unsupported, with some of each. */
export type Mark = ResultStatus | 'partial' | 'unavailable';

/** Every mark has its own shape, so that no view depends on colour. */
export const marks: Record<Mark, { symbol: string; label: string }> = {
  pass: { symbol: '✓', label: 'pass' },
  partial: { symbol: '○', label: 'partly unsupported' },
  unsupported: { symbol: '–', label: 'unsupported' },
  known: { symbol: '△', label: 'known failure' },
  stale: { symbol: '?', label: 'stale entry' },
  fail: { symbol: '✗', label: 'new failure' },
  error: { symbol: '!', label: 'error' },
  unavailable: { symbol: 'n/a', label: 'unavailable' },
};

export const allMarks = Object.keys(marks) as Mark[];
