// Takes the arguments and the config.toml of the real service, and runs `parsec-mock --simulate` in its place.
import { readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { parse } from 'smol-toml';

const [node, , mockPath, flag, configPath] = process.argv;
if (flag !== '--config') process.exit(0);

const { core_settings, listener, authenticator, provider } = parse(readFileSync(configPath, 'utf8'));
if (provider.some(({ provider_type }) => provider_type !== 'MbedCrypto')) {
  console.error('Only the Mbed Crypto provider is simulated.');
  process.exit(1);
}
const isDirect = authenticator.auth_type === 'Direct';
const admins = (authenticator.admins ?? []).map(({ name }) => name);
const options = {
  authenticator: isDirect ? 'direct' : 'unix_peer',
  // The service accepts a name that can never be a uid, and the simulator refuses it as a mistake.
  admins: admins.filter((name) => isDirect || /^\d+$/.test(name)),
  allow_deprecated: core_settings.allow_deprecated,
};
const optionsPath = `${configPath}.json`;
writeFileSync(optionsPath, JSON.stringify(options));
process.argv = [
  node,
  mockPath,
  '--quiet',
  '--simulate',
  optionsPath,
  '--parsec-socket',
  listener.socket_path,
];
await import(pathToFileURL(mockPath).href);
