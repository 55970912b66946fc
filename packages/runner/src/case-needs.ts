// What a case needs of an adapter, beyond its operations.
import type { Case } from '@parsec-conformance/cases';
import type { Capability } from './adapter/protocol.js';
import type { AdapterSession } from './adapter/session.js';

const needs: Record<Capability, { isNeededBy: (testCase: Case) => boolean; ability: string }> = {
  change_provider: {
    isNeededBy: ({ steps }) => steps.some(({ change }) => change?.provider !== undefined),
    ability: "change a live client's provider",
  },
  change_auth: {
    isNeededBy: ({ steps }) => steps.some(({ change }) => change?.auth),
    ability: "change a live client's credentials",
  },
  concurrent_calls: {
    isNeededBy: ({ concurrent }) => concurrent !== undefined,
    ability: 'make calls at the same time on one client',
  },
  workload_api: {
    isNeededBy: ({ client }) => client.workload_api !== undefined,
    ability: 'have its client ask a SPIFFE Workload API',
  },
};

function capabilitiesNeededBy(testCase: Case): Capability[] {
  return (Object.keys(needs) as Capability[]).filter((name) => needs[name].isNeededBy(testCase));
}

/** Why the adapter cannot set its client up as the case asks, if it cannot. */
export function unsupportedSetup({ greeting, uid }: AdapterSession, testCase: Case): string | undefined {
  const { topic, client } = testCase;
  const lacking = capabilitiesNeededBy(testCase).find((name) => !greeting.capabilities?.includes(name));
  if (lacking) return `The adapter cannot ${needs[lacking].ability}: it does not declare ${lacking}.`;
  const testsEndpoint = topic === 'endpoint' || client.endpoint !== 'unix:<socket>';
  if (testsEndpoint && greeting.passes_endpoint) {
    return 'The adapter passes the endpoint to its client, so PARSEC_SERVICE_ENDPOINT is not tested.';
  }
  if (client.unprivileged && uid === 0) return 'The adapter runs as root and did not become another user.';
  return undefined;
}
