import { type ConfigError, configErrors } from '../config/config-errors.js';
import { allowsRoot } from './account.js';
import { checkDoubtfulPins } from './check-provider-settings.js';
import { socketPathOf } from './check-socket.js';
import { missingFeature } from './features.js';
import type { FindingCause, FindingCollector } from './finding-collector.js';
import { authenticatorOf, type Startup } from './startup.js';

function causeOf({ key, detail }: ConfigError, { config, release }: Startup): FindingCause {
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

function checkExtrapolation({ from, release, config }: Startup, collector: FindingCollector): void {
  for (const { version, extrapolatedFrom } of from?.version === release.version
    ? [release]
    : [from ?? [], release].flat()) {
    if (extrapolatedFrom === undefined) continue;
    const subject = version === extrapolatedFrom ? `a snapshot of ${version}` : `release ${version}`;
    const message = `There are no rules for ${subject}, so this check is extrapolating from ${extrapolatedFrom}.`;
    collector.report('warning', config.path, { code: 'release-unknown', message });
  }
}

/** The steps of start-up that come before any store is opened. */
export function checkConfig(startup: Startup, collector: FindingCollector): void {
  const { config, oldConfig, release, from, account, features } = startup;
  const fatal = (cause: FindingCause): void => void collector.report('fatal', config.path, cause);
  const warn = (cause: FindingCause): void => void collector.report('warning', config.path, cause);

  checkExtrapolation(startup, collector);
  if (config.encodingFault !== undefined) {
    const message = `The service cannot read the config: ${config.encodingFault}.`;
    fatal({ code: 'config-invalid', message, remedy: 'Save it as UTF-8, with Unix or Windows line ends.' });
  }
  if (config.toml11Syntax !== undefined && release.tomlVersion === '1.0') {
    const message = `Release ${release.version} reads only TOML 1.0, and ${config.toml11Syntax}.`;
    fatal({ code: 'config-invalid', message });
  }
  for (const error of configErrors(config, release)) fatal(causeOf(error, startup));
  if (account.uid === 0 && !allowsRoot(config)) {
    fatal({ code: 'root-refused', message: 'The service refuses to run as root.' });
  }
  const unbuilt = release.authenticatorFeatures && missingFeature(authenticatorOf(config, release), features);
  if (unbuilt) fatal(unbuilt);
  checkDoubtfulPins(startup, collector);

  for (const { name, type, table } of config.managers) {
    if (type !== 'SQLite' || table['store_path'] === undefined) continue;
    warn({
      code: 'store-path-ignored',
      message: `The SQLite manager "${name}" ignores its store_path.`,
    });
  }
  const [oldSocket, socket] = [socketPathOf(oldConfig, from ?? release), socketPathOf(config, release)];
  if (oldSocket !== socket)
    warn({ code: 'socket-moved', message: `The socket moves from ${oldSocket} to ${socket}.` });
}
