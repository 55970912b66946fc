// One workflow, one client, one service.
import type { ServiceResult } from '@parsec-conformance/results';
import {
  type PreparedClient,
  type PreparedService,
  type RunningService,
  ServiceExitedError,
} from '@parsec-conformance/targets';
import { isFatalSignal } from '../adapter/exit-status.js';
import { AdapterStartError } from '../adapter/launch.js';
import { AdapterSession } from '../adapter/session.js';
import { describeOutcome, quote } from '../judge/outcome.js';
import { stepFailure, WorkflowError } from './caller.js';
import { connectWithClient, connectWithoutClient } from './connections.js';
import { admin, type WorkflowContext, type Workflow } from './workflow.js';

export type WorkflowResult = Pick<ServiceResult, 'verdict' | 'message' | 'evidence'>;

export interface WorkflowRun {
  workflow: Workflow;
  service: PreparedService;
  signal: AbortSignal | undefined;
}

async function runOnService(
  { workflow, service, signal }: WorkflowRun,
  contextAt: (socketPath: string) => WorkflowContext,
  socketFolder?: string,
): Promise<WorkflowResult> {
  const { authenticator } = workflow;
  let running: RunningService | undefined;
  try {
    running = await service.start({ authenticator, admins: [admin.application], socketFolder, signal });
    await workflow.run(contextAt(running.socketPath));
    return { verdict: 'pass' };
  } catch (error) {
    if (error instanceof WorkflowError)
      return { verdict: error.verdict, message: error.message, evidence: error.evidence };
    if (!(error instanceof ServiceExitedError)) throw error;
    // It has started with the usual authenticator before, so only another one can be missing from its features.
    return { verdict: authenticator ? 'unsupported' : 'error', message: quote(error.message) };
  } finally {
    await running?.stop();
  }
}

async function runWithClient(run: WorkflowRun, client: PreparedClient): Promise<WorkflowResult> {
  const { signal } = run;
  let session: AdapterSession;
  try {
    session = await AdapterSession.start(client, { signal });
  } catch (error) {
    if (!(error instanceof AdapterStartError)) throw error;
    return { verdict: 'error', message: quote(error.message) };
  }
  const outcome = await runOnService(
    run,
    (socketPath) => connectWithClient(session, socketPath, signal),
    session.socketFolder,
  ).finally(() => session.finish());
  const status = session.exitStatus;
  if (outcome.verdict === 'error' || session.failure || !isFatalSignal(status)) return outcome;
  const actual = describeOutcome({ outcome: 'crashed', message: `ended with ${status}` });
  const { message, evidence } = stepFailure('exit', { path: 'outcome', expected: 'a clean exit', actual });
  return { verdict: 'fail', message, evidence };
}

/** A failure counts as the client's only if the service passes the workflow without it. */
export async function runWorkflow(run: WorkflowRun, client: PreparedClient): Promise<WorkflowResult> {
  const outcome = await runWithClient(run, client);
  if (outcome.verdict !== 'fail') return outcome;
  const alone = await runOnService(run, (socketPath) => connectWithoutClient(socketPath, run.signal));
  if (alone.verdict === 'pass') return outcome;
  const evidence = alone.evidence && { ...alone.evidence, step: `${alone.evidence.step} with no client` };
  return {
    verdict: alone.verdict,
    message: `The service fails this with no client too. ${alone.message}`,
    evidence,
  };
}
