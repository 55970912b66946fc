import { pinBytes } from '../config/pkcs11-pin.js';
import { providerSettingProblems } from '../config/provider-settings.js';
import { type ProviderConfig, textAt } from '../config/read-config.js';
import { missingFeature } from './features.js';
import type { FindingCause, FindingCollector } from './finding-collector.js';
import type { Startup } from './startup.js';

const prefixed = /^(str|hex):/;

/** The PINs of the old config's providers that use the same library. */
function oldPinsOf({ table }: ProviderConfig, { oldConfig }: Startup): string[] {
  return oldConfig.providers
    .filter((old) => old.type === 'Pkcs11' && old.table['library_path'] === table['library_path'])
    .flatMap((old) => textAt(old.table, 'user_pin') ?? []);
}

function pinOf({ type, table }: ProviderConfig): string | undefined {
  return type === 'Pkcs11' ? textAt(table, 'user_pin') : undefined;
}

/** The same text, read as other bytes. The old bytes were the token's PIN, so the new ones are not. */
function reinterpretedPin(provider: ProviderConfig, startup: Startup): FindingCause | undefined {
  const { from, release } = startup;
  const pin = pinOf(provider);
  if (pin === undefined || from === undefined || !oldPinsOf(provider, startup).includes(pin))
    return undefined;
  if (pinBytes(pin, from).equals(pinBytes(pin, release))) return undefined;
  const [literal, decoding] = release.pinPrefixes ? [from, release] : [release, from];
  return {
    code: 'pkcs11-pin-changed',
    message: `The user_pin of "${provider.name}" starts with "${pin.slice(0, 4)}", which is part of the PIN for ${literal.version} and a prefix for ${decoding.version}. The login fails, and repeated failures can lock the token.`,
    remedy: release.pinPrefixes
      ? 'In the new config, put "str:" in front of the whole user_pin.'
      : 'In the new config, write the PIN itself, without a prefix.',
  };
}

/** Why the release cannot build the provider, whatever its store holds. */
export function providerFailure(provider: ProviderConfig, startup: Startup): FindingCause | undefined {
  const { release, features } = startup;
  const problems = providerSettingProblems(provider, release);
  const message = `Release ${release.version} cannot start the ${provider.type} provider: ${problems.join('; ')}.`;
  return (
    missingFeature(provider.type, features) ??
    reinterpretedPin(provider, startup) ??
    (problems.length > 0 ? { code: 'provider-setting-invalid', message } : undefined)
  );
}

/** PINs that may be wrong. Only the token can tell. */
export function checkDoubtfulPins(startup: Startup, collector: FindingCollector): void {
  const { config, from, release } = startup;
  for (const provider of config.providers) {
    const [pin, oldPins] = [pinOf(provider), oldPinsOf(provider, startup)];
    if (pin === undefined || oldPins.length === 0) continue;
    if (from === undefined && oldPins.includes(pin) && prefixed.test(pin)) {
      collector.report('risk', config.path, {
        code: 'pkcs11-pin-changed',
        message: `The user_pin of "${provider.name}" starts with "${pin.slice(0, 4)}", which is part of the PIN up to 1.0.0 and a prefix from 1.1.0.`,
        remedy: 'Name the release that runs now with --from, and check again.',
      });
    }
    const isKept = (old: string): boolean =>
      old === pin || pinBytes(old, from ?? release).equals(pinBytes(pin, release));
    if (oldPins.some(isKept)) continue;
    collector.report('risk', config.path, {
      code: 'pkcs11-pin-changed',
      change: `pin:${provider.name}`,
      message: `The new config gives "${provider.name}" another PIN. Unless the token has that PIN, the provider does not start.`,
      remedy:
        'Keep the PIN for the upgrade, and change it on the token and in the config as a separate step.',
    });
  }
}
