// A case with every default filled in and every value in its plain form. It is JSON-safe.
import type { Body, DiscoveryOperation, HeaderInput, OperationName } from '@parsec-conformance/codec';
import type { WrittenCase } from './schema.js';
import type { SubstituteGroup } from './substitute-groups.js';

export type Level = 'required' | 'recommended';

export type CaseCredentials =
  | { type: 'none' }
  | { type: 'direct'; application: string }
  | { type: 'unix_peer' }
  | { type: 'jwt_svid'; token: string };

export interface ClientSetup {
  provider: number | 'auto';
  auth: CaseCredentials | { type: 'auto'; application?: string; token?: string };
  /** `<socket>` stands for the mock's path. */
  endpoint: string;
  timeout_ms?: number;
  max_response_bytes?: number;
  unprivileged?: boolean;
  /** The client is not given `auth.token`. A SPIFFE Workload API serves it, or there is none to ask. */
  workload_api?: 'served' | 'unconfigured';
}

/** What the caller changes on a live client, for this call and those after it. */
export interface ClientChange {
  provider?: number;
  auth?: CaseCredentials;
}

/** How the service reads a request, if not all at once. Offsets count from the start of the frame. */
export interface Reading {
  /** It replies after this many bytes, and never reads the rest. */
  stop_at?: number;
  pause_at?: number[];
  pause_ms?: number;
}

/** What the SPIFFE Workload API answers when it is asked for a JWT-SVID. */
export interface WorkloadApiAnswer {
  tokens?: string[];
  grpc_status?: number;
}

/** Each list holds the choices that pass; the first is the usual one. */
export interface ExpectedRequest {
  sent: 'always' | 'optional' | 'never';
  provider: number[];
  auth: CaseCredentials[];
  header: HeaderInput;
  body: Body[];
}

export interface Response {
  status: number;
  body?: Body;
  lists?: 'packed' | 'unpacked';
  body_bytes?: string;
  header?: HeaderInput;
  header_extension?: string;
}

export interface Delivery {
  delay_ms?: number;
  split_at?: number[];
  piece_bytes?: number;
  gap_ms?: number;
  cut_at?: number;
  padding?: string;
  then?: 'close' | 'leave_open';
}

export type ExpectedOutcome = { result: Body } | { status: number } | { error: 'any' | 'without_status' };

export interface Step {
  call: { operation: OperationName; arguments: Body };
  change?: ClientChange;
  /** Nothing listens during this step: there is no socket file, or one that refuses connections. */
  service?: 'absent' | 'refusing';
  workload_api?: WorkloadApiAnswer;
  reading?: Reading;
  request: ExpectedRequest;
  response: Response;
  delivery: Delivery;
  /** Any one of them passes. */
  outcome: ExpectedOutcome[];
  repeat: number;
  /** What may run if the client lacks the operation: a group of operations, or other steps. */
  substitutes?: SubstituteGroup | Step[];
}

export interface Case {
  id: string;
  topic: string;
  title: string;
  level: Level;
  rule: string;
  book?: string;
  /** `file:line` of the document that it came from. */
  origin: string;
  client: ClientSetup;
  /** Replies that replace the default ones when the client makes a discovery request by itself. */
  discovery: Partial<Record<DiscoveryOperation, Response>>;
  steps: Step[];
  /** The calls are made at the same time, and answered in this order. Steps count from 1. */
  concurrent?: { reply_order: number[] };
  max_open_connections?: number;
  certify?: WrittenCase['certify'];
}
