import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Provider } from 'parsec-conformance/client';
import {
  type CheckOptions,
  checkUpgrade,
  type Fate,
  findRelease,
  formatConfig,
  type KeyPrediction,
  locateStores,
  type Prediction,
  readConfig,
  type Table,
} from 'parsec-conformance/kim';
import { makeScratchFolder, UserError } from 'parsec-conformance/support';
import { type PreparedService, prepareService, serviceVersions } from 'parsec-conformance/targets';
import { type ObserveOptions, type Observation, observe } from '../observe/observe.js';
import { allowProviders, needsHardware } from './allowed-config.js';
import { makeSandbox, type Original } from './sandbox.js';
import { compareKey, conclude, type Verification } from './verification.js';

export interface VerifyOptions extends Pick<
  CheckOptions,
  'configPath' | 'from' | 'workdir' | 'root' | 'newConfigPath' | 'newWorkdir'
> {
  /** The release to start. With `serviceBin`, the one whose rules predict: by default the newest. */
  to?: string;
  /** A build of the service to start, in place of a release. */
  serviceBin?: string;
  /** Providers that may reach the real token or TPM that the config names. */
  allowProviders?: readonly string[];
  progress?: (line: string) => void;
  signal?: AbortSignal;
}

type Run = Pick<ObserveOptions, 'service' | 'keys' | 'progress' | 'signal'>;

// `observe` cannot tell keys of one name apart, and gives their outcomes in this order.
const outcomeOrder: Fate[] = ['deleted', 'loads', 'unusable', 'unknown', 'hidden', 'blocked'];

function inOutcomeOrder(keys: readonly KeyPrediction[]): KeyPrediction[] {
  return keys.toSorted((one, other) => outcomeOrder.indexOf(one.fate) - outcomeOrder.indexOf(other.fate));
}

async function observeCopy(
  original: Original,
  document: Table,
  run: Run,
  asDirect: boolean,
): Promise<Observation> {
  const scratch = makeScratchFolder();
  try {
    return await observe({ ...run, ...(await makeSandbox(original, document, scratch.path, asDirect)) });
  } finally {
    scratch.remove();
  }
}

async function predictFor(document: Table, options: CheckOptions): Promise<Prediction> {
  const scratch = makeScratchFolder();
  try {
    const newConfigPath = join(scratch.path, 'config.toml');
    writeFileSync(newConfigPath, formatConfig(document), { mode: 0o600 });
    return await checkUpgrade({ ...options, newConfigPath });
  } finally {
    scratch.remove();
  }
}

/** A provider that the build lacks would stop the service, and the store would get the blame. */
function requireProviders(service: PreparedService, types: readonly string[]): void {
  const lacking = types.find((type) => service.providers?.every((built) => built !== type));
  if (lacking === undefined) return;
  throw new UserError(`This build of parsec-service ${service.version} has no ${lacking} provider.`, {
    remedy:
      lacking === 'Tpm'
        ? 'Install the TPM2 TSS libraries: `parsec-conformance doctor` has the command.'
        : 'Build the service with that provider, and name the program with --service-bin.',
  });
}

/** With the wrong paths the service starts empty, and that must not pass for a store that was verified. */
function requireStore({ starts, keys, stores }: Prediction): void {
  if (!starts || keys.length > 0 || stores.some(({ exists }) => exists)) return;
  throw new UserError(`There is no store to verify at ${stores.map(({ path }) => path).join(' or ')}.`, {
    remedy:
      "Name the service's working directory with --workdir, or a copy of the device's files with --root.",
  });
}

/** Starts a real service on a private copy of a store, tries every key, and compares with the prediction. */
export async function verifyUpgrade(options: VerifyOptions): Promise<Verification> {
  const { serviceBin, progress, signal, allowProviders: named = [], to: given, ...where } = options;
  if (given === undefined && serviceBin === undefined) {
    throw new UserError('There is no service to start.', {
      remedy: 'Give --to VERSION or --service-bin PATH.',
    });
  }
  const release = findRelease(given ?? serviceVersions.at(-1)!);
  const checkOptions = { ...where, to: release.version };
  const whole = await checkUpgrade(checkOptions);
  requireStore(whole);
  const config = readConfig(where.newConfigPath ?? where.configPath);
  const { document, leftOut, leftOutNumbers } = allowProviders(config, named);
  const prediction = leftOut.length === 0 ? whole : await predictFor(document, checkOptions);
  const isLeftOut = (key: KeyPrediction): boolean => leftOutNumbers.includes(key.provider ?? Provider.Core);
  const tried = inOutcomeOrder(prediction.keys.filter((key) => !isLeftOut(key)));
  const untried = whole.keys.filter(isLeftOut);
  if (tried.length === 0 && untried.length > 0) throw needsHardware(leftOut);

  const service = await prepareService(serviceBin === undefined ? release.version : { bin: serviceBin }, {
    progress,
    signal,
  });
  requireProviders(
    service,
    config.providers.map(({ type }) => type).filter((type) => !leftOut.includes(type)),
  );
  progress?.(`Starting ${service.version} on a private copy...`);
  const { workdir } = whole;
  const original = { config, workdir, stores: locateStores(config, release, { workdir, root: where.root }) };
  const keys = tried.map(({ application, name, provider }) => ({
    application,
    name,
    provider: provider ?? Provider.Core,
  }));
  const run = { service, keys, progress, signal };
  let observation = await observeCopy(original, document, run, true);
  // A default build has no direct authenticator. It can still show the keys of our own uid.
  if (!observation.starts && serviceBin !== undefined && config.authenticator === 'UnixPeerCredentials') {
    observation = await observeCopy(original, document, run, false);
  }

  const verified = [
    ...tried.map((key, index) => compareKey(key, observation.outcomes[index]!)),
    ...untried.map((key) => compareKey(key, { fate: 'unknown', detail: 'Its provider was left out.' })),
  ];
  if (verified.length > 0 && verified.every(({ observed }) => observed === 'unknown')) {
    throw new UserError(`${serviceBin} starts, but no key could be tried: they all belong to other uids.`, {
      remedy: 'Build it with the cargo feature direct-authenticator.',
    });
  }
  const predictedStarts = prediction.starts;
  return conclude({
    service: service.version,
    keys: verified,
    predictedStarts,
    providersLeftOut: leftOut,
    whole,
    observation,
  });
}
