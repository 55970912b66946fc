import type { Case } from '@parsec-conformance/cases';
import type { PreparedClient } from '@parsec-conformance/targets';
import type { AdapterSession } from '../adapter/session.js';

/** Nothing, if the check passes. */
export type CheckOutcome = { problem: string } | { skipped: string } | undefined;

export interface CheckContext {
  client: PreparedClient;
  /** A newly started adapter, for this check alone. */
  session: AdapterSession;
  cases: Case[];
  /** Cases of one ordinary call and a valid reply, Ping's first. */
  plainCases: Case[];
  signal: AbortSignal | undefined;
}

export interface Check {
  id: string;
  title: string;
  /** The user that the adapter is asked to become. */
  uid?: number;
  run(context: CheckContext): CheckOutcome | Promise<CheckOutcome>;
}
