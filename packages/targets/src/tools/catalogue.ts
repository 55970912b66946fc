import { existsSync } from 'node:fs';
import { machine } from 'node:os';
import { askTool } from '../process/index.js';
import { findLibclang } from './libclang.js';

export type PackageManager = 'apt-get' | 'dnf' | 'brew';

export interface Tool {
  name: string;
  neededFor: string;
  /** What the tool says of its version, or nothing if it is missing. */
  probe(): Promise<string | undefined>;
  /** The oldest version that will do. */
  minimum?: string;
  /** A command that suits every system, or the package under each manager. */
  install: string | Partial<Record<PackageManager, string>>;
}

/** SoftHSM's PKCS11 module, wherever the system's package puts it. */
export function softHsmLibrary(): string | undefined {
  return [
    '/usr/lib/softhsm',
    `/usr/lib/${machine()}-linux-gnu/softhsm`,
    '/usr/lib64/pkcs11',
    '/usr/local/lib/softhsm',
    '/opt/homebrew/lib/softhsm',
  ]
    .map((folder) => `${folder}/libsofthsm2.so`)
    .find((path) => existsSync(path));
}

// From the root folder, so that no project's toolchain file chooses the answer.
const outputOf =
  (program: string, ...args: string[]) =>
  (): Promise<string | undefined> =>
    askTool(program, args, { cwd: '/' });

// Rust client 0.12.0 compiles .proto files with prost-build 0.6, which brings a protoc for only these machines.
const bundledProtoc = ['linux-ia32', 'linux-x64', 'linux-arm64', 'darwin-x64'];

const everywhere = (name: string): Tool['install'] => ({ 'apt-get': name, dnf: name, brew: name });

export const tools = {
  cargo: {
    name: 'Rust',
    neededFor: 'Rust clients, services',
    probe: outputOf('cargo', '--version'),
    minimum: '1.85.0',
    install: 'rustup default stable && rustup update stable  # rustup comes from https://rustup.rs',
  },
  cc: {
    name: 'C compiler',
    neededFor: 'Rust clients, services',
    probe: outputOf('cc', '--version'),
    install: { 'apt-get': 'build-essential', dnf: 'gcc gcc-c++', brew: 'gcc' },
  },
  go: {
    name: 'Go',
    neededFor: 'Go clients',
    probe: outputOf('go', 'version'),
    install: { 'apt-get': 'golang-go', dnf: 'golang', brew: 'go' },
  },
  clang: {
    name: 'libclang',
    neededFor: 'services',
    probe: async () => (await findLibclang())?.version,
    install: { 'apt-get': 'clang libclang-dev', dnf: 'clang clang-devel', brew: 'llvm' },
  },
  cmake: {
    name: 'CMake',
    neededFor: 'services',
    probe: outputOf('cmake', '--version'),
    install: everywhere('cmake'),
  },
  make: {
    name: 'make',
    neededFor: 'services',
    probe: outputOf('make', '--version'),
    install: everywhere('make'),
  },
  protoc: {
    name: 'protoc',
    get neededFor(): string {
      const isBundled = bundledProtoc.includes(`${process.platform}-${process.arch}`);
      return isBundled ? 'services' : 'Rust client 0.12.0, services';
    },
    probe: outputOf('protoc', '--version'),
    install: { 'apt-get': 'protobuf-compiler', dnf: 'protobuf-compiler', brew: 'protobuf' },
  },
  python: {
    name: 'Python 3',
    neededFor: 'services',
    probe: outputOf('python3', '--version'),
    install: everywhere('python3'),
  },
  softhsm: {
    name: 'SoftHSM',
    neededFor: 'the PKCS11 provider',
    probe: async () =>
      softHsmLibrary() === undefined ? undefined : outputOf('softhsm2-util', '--version')(),
    install: { 'apt-get': 'softhsm2', dnf: 'softhsm', brew: 'softhsm' },
  },
  tss: {
    name: 'TPM2 TSS',
    neededFor: 'the TPM provider',
    probe: outputOf('pkg-config', '--modversion', 'tss2-esys'),
    install: { 'apt-get': 'libtss2-dev pkg-config', dnf: 'tpm2-tss-devel pkgconf' },
  },
  swtpm: {
    name: 'swtpm',
    neededFor: 'the TPM provider',
    probe: outputOf('swtpm', '--version'),
    install: everywhere('swtpm'),
  },
  socat: {
    name: 'socat',
    neededFor: 'the TPM provider',
    probe: outputOf('socat', '-V'),
    install: everywhere('socat'),
  },
  engine: {
    name: 'Docker or Podman',
    neededFor: '--runtime container',
    probe: async () => (await outputOf('docker', '--version')()) ?? outputOf('podman', '--version')(),
    install: everywhere('podman'),
  },
} satisfies Record<string, Tool>;

export type ToolId = keyof typeof tools;
