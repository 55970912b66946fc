import { type ConfigFault, configFaults } from '../config/config-faults.js';
import { type ServiceConfig, tableAt, textAt } from '../config/read-config.js';
import { type AuthenticatorType, cargoFeatures, type ProviderType } from '../identifiers.js';
import { ignoresKey, type Release } from '../releases.js';
import { allowsRoot } from './account.js';
import type { Cause, Ledger } from './ledger.js';
import { authenticatorOf, type Situation } from './situation.js';

/** Why the build cannot have this provider or authenticator, if its features are known and lack it. */
export function missingFeature(
  part: ProviderType | AuthenticatorType,
  features: Situation['features'],
): Cause | undefined {
  const feature = cargoFeatures[part];
  if (features === undefined || features.includes(feature)) return undefined;
  return {
    code: 'feature-missing',
    message: `The config uses ${part}, and the build lacks the feature ${feature}.`,
  };
}

function causeOf({ key, detail }: ConfigFault, { config, release }: Situation): Cause {
  const refusal = `Release ${release.version} refuses the config`;
  if (key === 'authenticator' && config.document[key] === undefined) {
    return { code: 'authenticator-missing', message: `${refusal}: it has no [authenticator].` };
  }
  const namesSqlite = config.managers.some(({ type }) => type === 'SQLite');
  if (key.endsWith('.manager_type') && namesSqlite && !release.managerTypes.includes('SQLite')) {
    return { code: 'sqlite-unsupported', message: `${refusal}: it has no SQLite manager.` };
  }
  return { code: 'config-invalid', message: `${refusal}: ${detail}.` };
}

function socketPath(config: ServiceConfig, release: Release): string {
  const given = textAt(tableAt(config.document, 'listener'), 'socket_path');
  return given === undefined || ignoresKey(release, 'socket_path') ? release.defaultSocketPath : given;
}

/** The steps of start-up that come before any store is opened. */
export function checkConfig(situation: Situation, ledger: Ledger): void {
  const { config, oldConfig, release, from, account, features } = situation;
  const fatal = (cause: Cause): void => void ledger.report('fatal', config.path, cause);
  const warn = (cause: Cause): void => void ledger.report('warning', config.path, cause);

  if (config.encodingFault !== undefined) {
    const message = `The service cannot read the config: ${config.encodingFault}.`;
    fatal({ code: 'config-invalid', message, remedy: 'Save it as UTF-8, with Unix or Windows line ends.' });
  }
  if (config.toml11Syntax !== undefined && release.tomlVersion === '1.0') {
    const message = `Release ${release.version} reads only TOML 1.0, and ${config.toml11Syntax}.`;
    fatal({ code: 'config-invalid', message });
  }
  for (const fault of configFaults(config, release)) fatal(causeOf(fault, situation));
  if (account.uid === 0 && !allowsRoot(config)) {
    fatal({ code: 'root-refused', message: 'The service refuses to run as root.' });
  }
  const unbuilt = release.authenticatorFeatures && missingFeature(authenticatorOf(config, release), features);
  if (unbuilt) fatal(unbuilt);

  for (const { name, type, table } of config.managers) {
    if (type !== 'SQLite' || table['store_path'] === undefined) continue;
    warn({
      code: 'store-path-ignored',
      message: `The SQLite manager "${name}" takes no notice of its store_path.`,
    });
  }
  const [oldSocket, socket] = [socketPath(oldConfig, from ?? release), socketPath(config, release)];
  if (oldSocket !== socket)
    warn({ code: 'socket-moved', message: `The socket moves from ${oldSocket} to ${socket}.` });
}
