import { join } from 'node:path';
import { execa } from 'execa';
import { cachedBuild } from '../../../targets/src/cache/index.js';
import { runTool } from '../../../targets/src/process/index.js';

const version = '0.7.0';
const env = { CARGO_PROFILE_DEV_DEBUG: '0', CARGO_INCREMENTAL: '0', RUSTFLAGS: '--cap-lints allow' };

/** Installs parsec-tool into the build cache, once, and gives a way to run it against one socket. */
export async function prepareParsecTool() {
  const name = `parsec-tool ${version}`;
  const folder = await cachedBuild({ name, inputs: env }, {}, async (draft) => {
    const args = ['install', 'parsec-tool', '--version', version, '--locked', '--debug', '--root', draft];
    await runTool('cargo', args, { doing: `Installing ${name}`, env });
  });
  return (socketPath: string, ...args: string[]) =>
    execa(join(folder, 'bin', 'parsec-tool'), args, {
      env: { PARSEC_SERVICE_ENDPOINT: `unix:${socketPath}`, RUST_LOG: 'info' },
      reject: false,
      stdin: 'ignore',
    });
}
