import { afterEach, expect, it, vi } from 'vitest';
import { cargoRemedy } from '../src/clients/rust-build.js';
import { inspectTools } from '../src/tools/index.js';

afterEach(() => void vi.restoreAllMocks());

it.each([
  ['darwin', 'arm64', 'Rust client 0.12.0, services'],
  ['linux', 'arm', 'Rust client 0.12.0, services'],
  ['darwin', 'x64', 'services'],
  ['linux', 'arm64', 'services'],
])('on %s %s, doctor says that protoc is for %s', async (platform, arch, neededFor) => {
  vi.spyOn(process, 'platform', 'get').mockReturnValue(platform);
  vi.spyOn(process, 'arch', 'get').mockReturnValue(arch);
  expect(await inspectTools(['protoc'])).toMatchObject([{ neededFor }]);
});

it('a build that lacks protoc gets the command that installs it', () => {
  const output =
    'error: failed to run custom build command for `prost-build v0.6.1`\nFailed to find the protoc binary.';
  expect(cargoRemedy(output)).toMatch(/needs protoc: .*install protobuf/);
});
