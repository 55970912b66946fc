import { type Case, loadSuite } from '@parsec-conformance/cases';
import { CodecError } from '@parsec-conformance/codec';
import { groupBy, plural, UserError } from '@parsec-conformance/support';
import { type PreparedService, type PrepareOptions, prepareService } from '@parsec-conformance/targets';
import { type Certificate, contradicted, type CaseVerdict, weakestVerdict } from './certificate.js';
import { NoReplyError } from './connection.js';
import { deploy, type RunningDeployment } from './deployment.js';
import { loadFixtureKeys } from './fixture-keys.js';
import { planReplays, type Replay } from './plan.js';
import { clearKeys, runReplay } from './replay.js';
import { type Capabilities, detectCapabilities } from './capabilities.js';

export interface CertifyOptions extends PrepareOptions {
  /** A release's version, or an unreleased build. */
  service: string | { bin: string };
  /** A suite's name or file. */
  suite?: string;
  /** Patterns that narrow the suite. */
  cases?: readonly string[];
}

/** Runs the replays with as few starts of the service as their deployments allow. */
async function runReplays(
  replays: readonly Replay[],
  service: PreparedService,
  capabilities: Capabilities,
  signal: AbortSignal | undefined,
): Promise<Map<Case, CaseVerdict[]>> {
  const verdicts = new Map<Case, CaseVerdict[]>();
  for (const group of groupBy(replays, ({ deployment }) => JSON.stringify(deployment)).values()) {
    let deployed: RunningDeployment | undefined;
    try {
      for (const replay of group) {
        const found = verdicts.get(replay.testCase) ?? [];
        verdicts.set(replay.testCase, found);
        deployed ??= await deploy(service, replay.deployment, signal);
        try {
          found.push(...(await runReplay(replay, deployed.connection, capabilities)));
          if (await clearKeys(replay, deployed.connection)) continue;
        } catch (error) {
          if (error instanceof CodecError)
            throw new UserError(`${replay.testCase.origin}: certify.provoke: ${error.message}.`);
          if (!(error instanceof NoReplyError)) throw error;
          found.push(contradicted(`${error.message}.`));
        }
        // A service that has crashed or kept a key would affect the cases after this one.
        await deployed.stop();
        deployed = undefined;
      }
    } finally {
      await deployed?.stop();
    }
  }
  return verdicts;
}

/** Replays cases against a real service, which runs in a throwaway folder on a socket of its own. */
export async function certify(options: CertifyOptions): Promise<Certificate> {
  const { service: choice, runtime, progress, signal } = options;
  if (typeof choice === 'string' && choice.startsWith('0.')) {
    throw new UserError(`The cases describe releases from 1.0.0, so ${choice} cannot certify them.`, {
      remedy: `Choose a later release, or try clients against this one with: run --service ${choice}`,
    });
  }
  if (typeof choice !== 'string' && runtime === 'container')
    throw new UserError('A program of your own runs as a process.', { remedy: 'Leave out --runtime.' });
  const suite = loadSuite(options.suite, options.cases);
  const fixtureKeys = loadFixtureKeys();
  const service = await prepareService(choice, { runtime, progress, signal });

  progress?.(`Replaying ${plural(suite.cases.length, 'case')} against the service.`);
  const capabilities = await detectCapabilities(service, signal);
  const replays = suite.cases.flatMap((testCase) => planReplays(testCase, capabilities, fixtureKeys));
  const verdicts = await runReplays(replays, service, capabilities, signal);

  const counts = { certified: 0, not_certifiable: 0, contradicted: 0 };
  const cases = suite.cases.map((testCase) => {
    const result = weakestVerdict(verdicts.get(testCase) ?? []);
    counts[result.verdict] += 1;
    return { id: testCase.id, origin: testCase.origin, ...result };
  });
  return { formatVersion: 1, service: service.version, missing: capabilities.missing, counts, cases };
}
