// What is generated and shrunk. A plan says only what happens; what the client then owes follows from it.
import type { CaseCredentials } from '@parsec-conformance/cases';
import type { Body, OperationName } from '@parsec-conformance/codec';

/** How an exchange departs from a whole request and a whole, plainly encoded reply. */
export interface Wire {
  split_at?: number[];
  piece_bytes?: number;
  /** A negative number counts from the end. */
  cut_at?: number;
  /** The body is not protobuf. */
  garbled?: true;
  /** A refusal comes under Ping's opcode, as when the service could not read the request's header. */
  as_ping?: true;
  /** Hex of fields that no release has, after the body. */
  unknown_fields?: string;
  unpacked?: true;
  /** The service stops reading after this many bytes, and hangs up: with the refusal, or else in silence. */
  hang_up_at?: number;
}

export interface Call {
  operation: OperationName;
  arguments: Body;
  status: number;
  /** Sent only with status 0. */
  result: Body;
  wire?: Wire;
  repeat?: number;
}

export interface Plan {
  provider: number;
  /** If present, the client chooses its provider, and the service lists these after `provider`. */
  otherProviders?: number[];
  auth: CaseCredentials;
  calls: Call[];
}

export type Side = 'arguments' | 'result';

export const sides: readonly Side[] = ['arguments', 'result'];
export const providers: readonly number[] = [1, 2, 3, 4, 5];
export const tpm = 3;
