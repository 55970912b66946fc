// Lints the Rust and Go adapters: rustfmt, clippy with warnings denied, gofmt and go vet. Build first.
// node scripts/lint-adapters.js [rust|go]
import { join } from 'node:path';
import { execa } from 'execa';
import { withWorkFolder } from '../packages/targets/dist/cache/index.js';
import { writeTree } from '../packages/targets/dist/clients/file-tree.js';
import { rustProject } from '../packages/targets/dist/clients/rust-project.js';
import { shippedPath } from '../packages/support/dist/index.js';

// Between them, these two take both sides of every switch in compat.rs.
const rustVersions = ['0.12.0', '0.16.0'];

/**
 * @param {string} cwd
 * @param {string[]} command
 * @param {{ env?: Record<string, string>, silenceIsSuccess?: boolean }} [options]
 */
async function check(cwd, [program = '', ...args], { env, silenceIsSuccess = false } = {}) {
  const run = await execa(program, args, { cwd, env, all: true, reject: false });
  const passed = !run.failed && !(silenceIsSuccess && run.all);
  console.log(`${passed ? 'ok  ' : 'FAIL'} ${program} ${args.join(' ')}`);
  if (passed) return;
  console.log(run.all || run.shortMessage);
  process.exitCode = 1;
}

async function lintGo() {
  const go = shippedPath('packages/adapter-go');
  await check(go, ['gofmt', '-d', '.'], { silenceIsSuccess: true });
  // The rest of the module imports the client, which a module proxy may not serve.
  await check(go, ['go', 'vet', './protocol/'], { env: { GOPROXY: 'off' } });
}

async function lintRust() {
  await check(shippedPath('packages/adapter-rust'), [
    'rustfmt',
    '--check',
    '--edition=2021',
    'build.rs',
    'src/main.rs',
  ]);
  // In a copy, so that no lock file or target folder appears in the package.
  await withWorkFolder('rust-lint', { progress: console.log }, async (work) => {
    for (const version of rustVersions) {
      console.log(`With parsec-client ${version}:`);
      writeTree(join(work, 'project'), rustProject({ version }).files);
      await check(join(work, 'project/adapter'), ['cargo', 'clippy', '--quiet', '--', '--deny=warnings'], {
        env: { CARGO_TARGET_DIR: join(work, 'target') },
      });
    }
  });
}

const [language] = process.argv.slice(2);
if (language !== 'rust') await lintGo();
if (language !== 'go') await lintRust();
