import type { ExpectedOutcome, Response } from '@parsec-conformance/cases';
import type { HeaderInput } from '@parsec-conformance/codec';
import type { ServiceRequest } from './connection.js';

/** One request of a case, with the response that the case expects. */
export interface CaseExchange extends ServiceRequest {
  header: HeaderInput;
  response: Response;
  outcome: ExpectedOutcome[];
  /** The service refuses the request after this many bytes, so no more are sent. */
  refusedAt?: number;
  /** The reply is truncated or padded. */
  isTruncatedOrPadded: boolean;
  /** The reply lists what cannot be deployed here, so only its status can be compared. */
  isUndeployable: boolean;
}
