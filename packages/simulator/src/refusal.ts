import { statuses, type StatusName } from '@parsec-conformance/codec';

/** A request that the service would refuse. Only the status goes to the client; the message is for logs. */
export class Refusal extends Error {
  override readonly name: string = 'Refusal';
  readonly status: number;

  constructor(status: StatusName, reason: string) {
    super(reason);
    this.status = statuses[status];
  }
}

export function refuse(status: StatusName, reason: string): never {
  throw new Refusal(status, reason);
}

export function invalidArgument(reason: string): never {
  refuse('PsaErrorInvalidArgument', reason);
}

export function notSupported(reason: string): never {
  refuse('PsaErrorNotSupported', reason);
}

export function notPermitted(reason: string): never {
  refuse('PsaErrorNotPermitted', reason);
}
