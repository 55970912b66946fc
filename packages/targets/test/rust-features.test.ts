import { parse } from 'smol-toml';
import { expect, it, onTestFinished, vi } from 'vitest';
import { rustProject } from '../src/clients/rust-project.js';

const off = { 'spiffe-auth': [] };

it.each([
  ['0.16.0', '1', { default: ['spiffe-auth'], 'spiffe-auth': ['parsec-client/spiffe-auth'] }],
  ['0.16.0', '', off],
  ['0.12.0', '1', off],
])('builds %s with PARSEC_CONFORMANCE_SPIFFE=%s as %j', (version, setting, features) => {
  vi.stubEnv('PARSEC_CONFORMANCE_SPIFFE', setting);
  onTestFinished(() => void vi.unstubAllEnvs());
  const manifest = rustProject({ version }).files.get('adapter/Cargo.toml');
  expect(parse(String(manifest.content)).features).toEqual(features);
});
