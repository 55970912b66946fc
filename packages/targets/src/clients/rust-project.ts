import { join } from 'node:path';
import { shippedPath } from '@parsec-conformance/support';
import { parse, stringify, type TomlTable, type TomlValue } from 'smol-toml';
import { UnavailableError } from '../unavailable.js';
import { buildConfigText, cargoConfigPath } from './cargo-build-config.js';
import { readUserCargoConfig } from './cargo-config.js';
import { movePatch, readCargoSources } from './cargo-sources.js';
import type { ClientSource } from './client-id.js';
import { type FileTree, addTree, readTree, textFile } from './file-tree.js';
import { type AdapterProject, ignoresEndpoint, requireEndpointVariable } from './project.js';

const crateName = 'parsec-client';
// The adapter's feature has the name of the client's. They are joined only on request, since a fork may lack it.
const spiffeFeature = 'spiffe-auth';

const rustTooOldRemedy =
  'A version or checkout from before release 0.12.0 is too old for the adapter: test a newer one.';

function isBefore(version: string, firstMinor: number): boolean {
  const [major, minor = 0] = version.split('.').map(Number);
  return major === 0 && minor < firstMinor;
}

function requireUsableVersion(version: string): void {
  if (isBefore(version, 12)) throw ignoresEndpoint(`${crateName} ${version}`, rustTooOldRemedy);
}

function adapterFiles(version: string, dependency: TomlValue, patch: TomlTable = {}): FileTree {
  const adapter = readTree(shippedPath('packages/adapter-rust'));
  const manifest = parse(String(adapter.get('Cargo.toml')?.content));
  Object.assign(manifest.package as TomlTable, { version });
  Object.assign(manifest.dependencies as TomlTable, { [crateName]: dependency });
  // 0.12.0 lacks the feature, and 0.13.0 has it on another release of the spiffe crate.
  if (process.env['PARSEC_CONFORMANCE_SPIFFE'] === '1' && !isBefore(version, 14))
    manifest.features = { default: [spiffeFeature], [spiffeFeature]: [`${crateName}/${spiffeFeature}`] };
  adapter.set('Cargo.toml', textFile(stringify({ ...manifest, patch })));
  for (const unused of ['Cargo.lock', 'project.json']) adapter.delete(unused);
  return addTree(new Map(), 'adapter', adapter);
}

function folderProject(folder: string): AdapterProject {
  const { files: sources, path, name, version, patch, lock, config } = readCargoSources(folder);
  if (typeof name !== 'string' || typeof version !== 'string') {
    throw new UnavailableError(
      `${join(folder, 'Cargo.toml')} declares no package with a name and a version.`,
      {
        remedy: `Name the folder of the ${crateName} crate itself.`,
      },
    );
  }
  requireUsableVersion(version);
  requireEndpointVariable(folder, sources, /\.rs$/, rustTooOldRemedy);

  const fromAdapter = (source: string): string => join('../client', source);
  const files = adapterFiles(
    version,
    { package: name, path: fromAdapter(path) },
    movePatch(patch, fromAdapter),
  );
  files.set(cargoConfigPath, textFile(buildConfigText(config, readUserCargoConfig())));
  // Cargo keeps the versions that it finds here, so the client is tested with the dependencies that it pins.
  if (lock !== undefined) files.set('adapter/Cargo.lock', textFile(lock));
  return { name: `${crateName} ${version} from source`, version, files: addTree(files, 'client', sources) };
}

export function rustProject(source: ClientSource): AdapterProject {
  if ('folder' in source) return folderProject(source.folder);
  const { version } = source;
  requireUsableVersion(version);
  return { name: `${crateName} ${version}`, version, files: adapterFiles(version, `=${version}`) };
}
