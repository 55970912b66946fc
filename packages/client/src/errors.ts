import { Status } from './codes.js';

/** What every call rejects with, unless its signal was aborted. */
export class ParsecError extends Error {
  override readonly name: string = this.constructor.name;
}

/** The service answered with a status other than success. */
export class ServiceError extends ParsecError {
  constructor(readonly status: Status) {
    super(
      `The Parsec service answered with status ${status} (${Status[status] ?? 'unknown to this client'}).`,
    );
  }
}

/** An argument or option cannot be sent as it is. Nothing was sent. */
export class ArgumentError extends ParsecError {}

/** The service could not be reached, or the connection broke. `cause` is the system's error. */
export class ConnectionError extends ParsecError {}

/** The complete reply did not arrive within `timeoutMs`. The service may still carry out the operation. */
export class TimeoutError extends ParsecError {}

/** The reply was truncated, malformed, too large, or the answer to something else. */
export class ProtocolError extends ParsecError {}

/** The service has no provider, or no authenticator, that this client can use. */
export class SelectionError extends ParsecError {}
