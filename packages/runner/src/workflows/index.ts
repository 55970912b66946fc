import type { ServiceMatrix, ServiceResult } from '@parsec-conformance/results';
import { plural } from '@parsec-conformance/support';
import type { PreparedClient, PrepareOptions } from '@parsec-conformance/targets';
import { isInRange } from '../known-failures/list.js';
import { cryptographyWorkflows } from './cryptography.js';
import { discoveryWorkflows } from './discovery.js';
import { ownershipWorkflows } from './ownership.js';
import type { ServiceTarget } from './services.js';
import { type WorkflowResult, runWorkflow } from './run-workflow.js';

const workflows = [...discoveryWorkflows, ...cryptographyWorkflows, ...ownershipWorkflows];

/** Runs every workflow of every client against every service that is available. */
export async function runServiceMatrix(
  clients: readonly PreparedClient[],
  rows: readonly ServiceTarget[],
  { progress, signal }: PrepareOptions,
): Promise<ServiceMatrix> {
  const results: ServiceResult[] = [];
  for (const { entry, service } of rows) {
    if (!service || clients.length === 0) continue;
    progress?.(`Running ${plural(workflows.length, 'workflow')} of each client against service ${entry.id}.`);
    for (const client of clients) {
      for (const workflow of workflows) {
        const { id, since } = workflow;
        const isTooOld = since !== undefined && isInRange(entry.version, `<${since}-0`);
        const outcome: WorkflowResult = isTooOld
          ? { verdict: 'unsupported', message: `The service has these operations from ${since}.` }
          : await runWorkflow({ workflow, service, signal }, client);
        results.push({ client: client.id, service: entry.id, workflow: id, ...outcome });
      }
    }
  }
  return {
    services: rows.map(({ entry }) => entry),
    workflows: workflows.map(({ id, title }) => ({ id, title })),
    results,
  };
}
