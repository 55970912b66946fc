import { UserError } from '@parsec-conformance/support';

/** A client or service that cannot be had or built on this machine. `remedy` is the command that would fix it. */
export class UnavailableError extends UserError {
  override readonly name: string = 'UnavailableError';
}
