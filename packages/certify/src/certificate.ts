import type { Difference } from '@parsec-conformance/codec';

/** Why a case cannot be certified, and what is checked all the same. From the least checked to the most. */
export const reasons = {
  no_request: { why: 'the client must send nothing', checked: 'nothing' },
  unknown_opcode: { why: 'the service does not know the opcode', checked: 'nothing' },
  missing_operation: { why: 'no provider has the operation', checked: 'the request parses' },
  missing_algorithm: { why: 'the provider lacks the algorithm or key', checked: 'the request parses' },
  service_fault: { why: 'a known bug makes the service refuse', checked: 'the request parses' },
  invented_reply: { why: 'no real service sends this reply', checked: 'the request is accepted' },
  missing_part: { why: 'a provider or authenticator is missing', checked: 'the rest, with a substitute' },
  altered_reply: { why: 'the reply is altered by design', checked: 'all but the alteration' },
} as const;

export type NotCertifiableReason = keyof typeof reasons;

export type CaseVerdict =
  | { verdict: 'certified'; method: 'exact' | 'verified' }
  | { verdict: 'not_certifiable'; reason: NotCertifiableReason; detail: string }
  | { verdict: 'contradicted'; detail: string; differences: Difference[] };

export type CertifiedCase = { id: string; origin: string } & CaseVerdict;

export interface Certificate {
  formatVersion: 1;
  /** The release, or the path of the program. */
  service: string;
  /** Providers and authenticators that could have been used and could not be started, and why. */
  missing: { part: string; reason: string }[];
  counts: Record<CaseVerdict['verdict'], number>;
  cases: CertifiedCase[];
}

export function notCertifiable(reason: NotCertifiableReason, detail: string): CaseVerdict {
  return { verdict: 'not_certifiable', reason, detail };
}

export function contradicted(detail: string, differences: Difference[] = []): CaseVerdict {
  return { verdict: 'contradicted', detail, differences };
}

function strength(result: CaseVerdict): number {
  const order: string[] = ['contradicted', ...Object.keys(reasons), 'verified', 'exact'];
  if (result.verdict === 'contradicted') return 0;
  return order.indexOf(result.verdict === 'certified' ? result.method : result.reason);
}

/** A case is only as good as the weakest of its exchanges, so that no reason can hide a contradiction. */
export function weakestVerdict(verdicts: readonly CaseVerdict[]): CaseVerdict {
  return verdicts.reduce((least, result) => (strength(result) < strength(least) ? result : least));
}
