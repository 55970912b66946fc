import type { ServiceMatrix } from 'parsec-conformance/results';
import type { PreparedClient, PrepareOptions } from 'parsec-conformance/targets';

/** A release's version, or an unreleased build. */
export type ServiceChoice = string | { bin: string };

export function runServiceMatrix(
  clients: readonly PreparedClient[],
  services: readonly ServiceChoice[],
  options: PrepareOptions,
): Promise<ServiceMatrix> {
  void [clients, services, options];
  throw new Error('Workflows are not written yet.');
}
