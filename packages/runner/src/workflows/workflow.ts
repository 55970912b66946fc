import type { CaseCredentials } from '@parsec-conformance/cases';
import type { ServiceSettings } from '@parsec-conformance/targets';
import type { Caller } from './caller.js';

/** Who calls. With `auto`, the client also chooses its provider; otherwise that is Mbed Crypto. */
export type Identity = Extract<CaseCredentials, { type: 'direct' }> | { type: 'auto' };

export interface WorkflowContext {
  /** The client under test. */
  client: (identity: Identity) => Caller;
  /** Asks the service with no client in between, to see what is really there. */
  reference: (identity: Identity) => Caller;
  /** The opcodes of the operations that the client's API has. */
  knownOpcodes: readonly number[];
}

/** An end-to-end task, on a service of its own that starts with no keys. */
export interface Workflow {
  /** Permanent: known failures refer to it. */
  id: string;
  title: string;
  /** The first release that has every operation that it uses. */
  since?: string;
  authenticator?: ServiceSettings['authenticator'];
  /** Throws a WorkflowError at the first step that goes wrong. */
  run: (context: WorkflowContext) => Promise<void>;
}

export const mbedCrypto = 1;
export const application = { type: 'direct', application: 'workflow' } as const;
export const admin = { type: 'direct', application: 'admin' } as const;
