import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Provider } from 'parsec-node-client';
import {
  type CheckOptions,
  checkDevice,
  type Device,
  type DeviceOptions,
  type Fate,
  findReleaseOrNewer,
  formatConfig,
  type KeyPrediction,
  locateStores,
  type Prediction,
  readConfig,
  type TomlTable,
  withDevice,
} from '@parsec-conformance/kim';
import { makeScratchFolder, UserError } from '@parsec-conformance/support';
import { type PreparedService, prepareService, serviceVersions } from '@parsec-conformance/targets';
import { type ObserveOptions, type ObservedStore, observe } from '../observe/observe.js';
import { allowProviders, needsHardware, withDefaultSocket } from './allowed-config.js';
import { makeSandbox, type Original } from './sandbox.js';
import { compareKey, conclude, type Verification } from './verification.js';

export interface VerifyOptions extends DeviceOptions, Pick<CheckOptions, 'from' | 'accept'> {
  /** The release to start. With `serviceBin`, the one whose rules predict: by default the newest. */
  to?: string;
  /** A build of the service to start, in place of a release. */
  serviceBin?: string;
  /** Providers that may reach the real token or TPM that the config names. */
  allowProviders?: readonly string[];
  progress?: (line: string) => void;
}

type Run = Pick<ObserveOptions, 'service' | 'keys' | 'progress' | 'signal'>;

// `observe` cannot tell keys of one name apart, and gives their outcomes in this order.
const outcomeOrder: Fate[] = ['deleted', 'loads', 'unusable', 'unknown', 'hidden', 'blocked'];

function inOutcomeOrder(keys: readonly KeyPrediction[]): KeyPrediction[] {
  return keys.toSorted((one, other) => outcomeOrder.indexOf(one.fate) - outcomeOrder.indexOf(other.fate));
}

async function observeCopy(
  original: Original,
  document: TomlTable,
  run: Run,
  asDirect: boolean,
): Promise<ObservedStore> {
  const scratch = makeScratchFolder();
  try {
    return await observe({ ...run, ...(await makeSandbox(original, document, scratch.path, asDirect)) });
  } finally {
    scratch.remove();
  }
}

async function predictFor(document: TomlTable, device: Device, options: CheckOptions): Promise<Prediction> {
  const scratch = makeScratchFolder();
  try {
    const newConfigPath = join(scratch.path, 'config.toml');
    writeFileSync(newConfigPath, formatConfig(document), { mode: 0o600 });
    return await checkDevice({ ...device, newConfigPath }, options);
  } finally {
    scratch.remove();
  }
}

/** A provider that the build lacks would stop the service, and look like a fault of the store. */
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
function requireStore({ starts, keys, stores, findings }: Prediction): void {
  const unknownWorkdir = findings.find(({ code }) => code === 'workdir-unknown');
  if (unknownWorkdir && keys.length > 0)
    throw new UserError(unknownWorkdir.message, { remedy: unknownWorkdir.remedy });
  if (!starts || keys.length > 0 || stores.some(({ exists }) => exists)) return;
  throw new UserError(`There is no store to verify at ${stores.map(({ path }) => path).join(' or ')}.`, {
    remedy:
      "Name the service's working directory with --workdir, or a copy of the device's files with --root.",
  });
}

async function verifyDevice(device: Device, options: VerifyOptions): Promise<Verification> {
  const { serviceBin, progress, signal, allowProviders: named = [], to, from, accept } = options;
  const release = findReleaseOrNewer(to ?? serviceVersions.at(-1)!);
  const checkOptions = { from, to: release.version, accept };
  const whole = await checkDevice(device, checkOptions);
  requireStore(whole);
  const config = readConfig(device.newConfigPath ?? device.configPath);
  const { document, leftOut, leftOutNumbers } = allowProviders(config, named);
  // The service gets a socket of its own, so a problem with the configured one cannot be observed.
  const socketFails = whole.findings.some(({ code }) => code === 'socket-unusable');
  const asStarted = socketFails ? withDefaultSocket(document) : document;
  const prediction =
    leftOut.length === 0 && !socketFails ? whole : await predictFor(asStarted, device, checkOptions);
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
  const { newServicePaths } = device;
  const original = {
    config,
    workdir: newServicePaths.workdir,
    stores: locateStores(config, release, newServicePaths),
  };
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

/**
 * Compares the device before and after as `kim check` does. Then starts a real service on a private copy of its
 * stores, tries every key, and compares with the prediction.
 */
export async function verifyUpgrade(options: VerifyOptions): Promise<Verification> {
  if (options.to === undefined && options.serviceBin === undefined) {
    throw new UserError('There is no service to start.', {
      remedy: 'Give --to VERSION or --service-bin PATH.',
    });
  }
  return withDevice(options, (device) => verifyDevice(device, options));
}
