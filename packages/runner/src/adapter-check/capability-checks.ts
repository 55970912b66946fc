// Checks of what an adapter declares beyond the basic protocol. Each runs the simplest case that needs it.
import { capabilities, type Capability } from '../adapter/protocol.js';
import { runCase } from '../run-case.js';
import type { Check } from './check.js';

const samples: Record<Capability, { title: string; caseId: string }> = {
  change_provider: {
    title: "changes its client's provider when a call has `change`",
    caseId: 'discovery/select/provider/changed/once',
  },
  change_auth: {
    title: "changes its client's credentials when a call has `change`",
    caseId: 'auth/change/direct-to-direct',
  },
  concurrent_calls: {
    title: 'makes the calls of `Concurrent` on one client, and answers in their order',
    caseId: 'delivery/concurrent/reversed',
  },
  workload_api: {
    title: 'has its client ask the SPIFFE Workload API for a token',
    caseId: 'auth/workload-api/token/one',
  },
};

function checkOf(capability: Capability): Check {
  const { title, caseId } = samples[capability];
  return {
    id: capability.replace('_', '-'),
    title,
    async run({ session, cases }) {
      if (!session.greeting.capabilities?.includes(capability))
        return {
          skipped: `It does not declare ${capability}, so the cases that need it will be unsupported.`,
        };
      const { verdict, message = '' } = await runCase(
        session,
        cases.find(({ id }) => id === caseId)!,
      );
      if (verdict === 'pass') return undefined;
      return verdict === 'unsupported' ? { skipped: message } : { problem: `${caseId}: ${message}` };
    },
  };
}

export const capabilityChecks: Check[] = [
  {
    id: 'capability-names',
    title: 'declares only capabilities that exist',
    run({ session }) {
      const known: readonly string[] = capabilities;
      const unknown = session.greeting.capabilities?.filter((name) => !known.includes(name)) ?? [];
      if (unknown.length === 0) return undefined;
      return { problem: `There is no capability ${unknown.join(', ')}. There are ${known.join(', ')}.` };
    },
  },
  ...capabilities.map(checkOf),
];
