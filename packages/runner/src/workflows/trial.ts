// One workflow, one client, one service.
import type { ServiceResult } from 'parsec-conformance/results';
import {
  type PreparedClient,
  type PreparedService,
  type RunningService,
  ServiceExitedError,
} from 'parsec-conformance/targets';
import { isFatalSignal } from '../adapter/exit-status.js';
import { AdapterStartError } from '../adapter/launch.js';
import { AdapterSession } from '../adapter/session.js';
import { describeEnding, quote } from '../judge/outcome.js';
import { stepFailure, Stumble } from './caller.js';
import { sceneWithClient, sceneWithoutClient } from './scenes.js';
import { admin, type Scene, type Workflow } from './workflow.js';

export type Outcome = Pick<ServiceResult, 'verdict' | 'message' | 'evidence'>;

export interface Trial {
  workflow: Workflow;
  service: PreparedService;
  signal: AbortSignal | undefined;
}

async function play(
  { workflow, service, signal }: Trial,
  sceneAt: (socketPath: string) => Scene,
  socketFolder?: string,
): Promise<Outcome> {
  const { authenticator } = workflow;
  let running: RunningService | undefined;
  try {
    running = await service.start({ authenticator, admins: [admin.application], socketFolder, signal });
    await workflow.play(sceneAt(running.socketPath));
    return { verdict: 'pass' };
  } catch (error) {
    if (error instanceof Stumble)
      return { verdict: error.verdict, message: error.message, evidence: error.evidence };
    if (!(error instanceof ServiceExitedError)) throw error;
    // It has started with the usual authenticator before, so with that one this is no matter of its features.
    return { verdict: authenticator ? 'unsupported' : 'error', message: quote(error.message) };
  } finally {
    await running?.stop();
  }
}

async function playWithClient(trial: Trial, client: PreparedClient): Promise<Outcome> {
  const { signal } = trial;
  let session: AdapterSession;
  try {
    session = await AdapterSession.start(client, { signal });
  } catch (error) {
    if (!(error instanceof AdapterStartError)) throw error;
    return { verdict: 'error', message: quote(error.message) };
  }
  const outcome = await play(
    trial,
    (socketPath) => sceneWithClient(session, socketPath, signal),
    session.socketFolder,
  ).finally(() => session.finish());
  const status = session.exitStatus;
  if (outcome.verdict === 'error' || session.failure || !isFatalSignal(status)) return outcome;
  const actual = describeEnding({ outcome: 'crashed', message: `ended with ${status}` });
  const { message, evidence } = stepFailure('exit', { path: 'outcome', expected: 'a clean exit', actual });
  return { verdict: 'fail', message, evidence };
}

/** A failure is laid at the client's door only if the service gets through the workflow without it. */
export async function runTrial(trial: Trial, client: PreparedClient): Promise<Outcome> {
  const outcome = await playWithClient(trial, client);
  if (outcome.verdict !== 'fail') return outcome;
  const alone = await play(trial, (socketPath) => sceneWithoutClient(socketPath, trial.signal));
  if (alone.verdict === 'pass') return outcome;
  const evidence = alone.evidence && { ...alone.evidence, step: `${alone.evidence.step} with no client` };
  return {
    verdict: alone.verdict,
    message: `The service fails this with no client too. ${alone.message}`,
    evidence,
  };
}
