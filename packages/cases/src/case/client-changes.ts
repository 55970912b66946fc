import type { Case, ClientSetup, Step } from './model.js';

/** The set-up during a step, given the one before it. A token from the Workload API replaces the last. */
export function clientDuring(
  before: ClientSetup,
  { change, workload_api }: Pick<Step, 'change' | 'workload_api'>,
): ClientSetup {
  if (!change && !workload_api) return before;
  const { provider = before.provider, auth = before.auth } = change ?? {};
  const token = workload_api?.tokens?.[0];
  return { ...before, provider, auth: token !== undefined && 'token' in auth ? { ...auth, token } : auth };
}

/** The set-up that is in force during one of a case's steps. */
export function clientAt({ client, steps }: Case, step: Step): ClientSetup {
  return steps.slice(0, steps.indexOf(step) + 1).reduce(clientDuring, client);
}
