import type { Case } from 'parsec-conformance/cases';
import type { PreparedClient } from 'parsec-conformance/targets';
import type { AdapterSession } from '../adapter/session.js';

/** Nothing, if the check passes. */
export type Finding = { problem: string } | { skipped: string } | undefined;

export interface Bench {
  client: PreparedClient;
  /** A newly started adapter, for this check alone. */
  session: AdapterSession;
  /** Cases of one ordinary call and a sound reply, Ping's first. */
  plainCases: Case[];
  signal: AbortSignal | undefined;
}

export interface Check {
  id: string;
  title: string;
  /** The user that the adapter is asked to become. */
  uid?: number;
  run(bench: Bench): Finding | Promise<Finding>;
}
