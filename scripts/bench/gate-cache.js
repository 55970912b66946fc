// Two jobs of the gate action on a Rust client that changes between them, with `tar` for the Actions cache.
// As on GitHub, each starts with no build, an empty Cargo home and a new checkout. It needs Cargo's registry.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { execa } from 'execa';
import { makeScratchFolder, shippedPath } from '@parsec-conformance/support';
import { report } from './measure.js';

const scratch = makeScratchFolder().path;
const machine = join(scratch, 'machine');
const archive = join(scratch, 'cache.tar');
const action = shippedPath('.github/actions/gate');
const env = {
  CARGO_HOME: join(machine, 'cargo'),
  PARSEC_CONFORMANCE_CACHE: join(machine, 'cache'),
  RUSTC_WRAPPER: join(machine, 'log-rustc'),
  RUNNER_TEMP: machine,
  GITHUB_ACTION_PATH: action,
  GITHUB_OUTPUT: join(machine, 'output'),
  GITHUB_STEP_SUMMARY: join(machine, 'summary'),
  GATE_CLIENT: 'rust@./',
  GATE_ALLOW_PARTIAL_BASELINE: '',
};
const [checkout, compiled] = [join(machine, 'checkout'), join(machine, 'compiled')];

/** @returns {Promise<void>} */
async function newMachine() {
  rmSync(machine, { recursive: true, force: true });
  mkdirSync(env.CARGO_HOME, { recursive: true });
  const mirrors = join(process.env.CARGO_HOME ?? join(homedir(), '.cargo'), 'config.toml');
  if (existsSync(mirrors)) cpSync(mirrors, join(env.CARGO_HOME, 'config.toml'));
  writeFileSync(env.RUSTC_WRAPPER, `#!/bin/sh\necho "$CARGO_PKG_NAME" >>'${compiled}'\nexec "$@"\n`, {
    mode: 0o755,
  });
  await execa({ env, cwd: machine })`cargo info --quiet parsec-client@0.16.0`;
  const sources = join(env.CARGO_HOME, 'registry/src');
  cpSync(join(sources, readdirSync(sources)[0] ?? '', 'parsec-client-0.16.0'), checkout, { recursive: true });
}

/** @param {string} when @param {NodeJS.ProcessEnv} [more] @returns {Promise<NodeJS.ProcessEnv>} its outputs */
async function cacheStep(when, more) {
  writeFileSync(env.GITHUB_OUTPUT, '');
  await execa({ env: { ...env, ...more }, cwd: checkout })`bash ${action}/cargo-cache.sh ${when}`;
  return parseEnv(readFileSync(env.GITHUB_OUTPUT, 'utf8'));
}

/**
 * @param {number} exitCode what the gate has to answer
 * @returns {Promise<{ key: string | undefined, crates: string[], seconds: number }>}
 */
async function job(exitCode) {
  const start = performance.now();
  const { path = '', prefix } = await cacheStep('before');
  if (existsSync(archive)) await execa`tar -xPf ${archive}`;
  const gate = await execa({ env, cwd: checkout, reject: false })`bash ${action}/gate.sh`;
  if (gate.exitCode !== exitCode) throw new Error(`The gate exited with ${gate.exitCode}:\n${gate.stdout}`);
  const { key } = await cacheStep('after', { GATE_TARGET: path, GATE_PREFIX: prefix });
  if (!existsSync(archive)) await execa`tar --posix -cPf ${archive} ${path}`;
  const crates = [...new Set(readFileSync(compiled, 'utf8').split('\n'))].filter(Boolean);
  return { key, crates, seconds: (performance.now() - start) / 1000 };
}

await newMachine();
const first = await job(0);

// The change is a bug, so the gate's answer shows that the new code ran.
await newMachine();
const source = join(checkout, 'src/core/basic_client.rs');
writeFileSync(source, readFileSync(source, 'utf8').replace('Ok(res.clients)', 'Ok(Vec::new())'));
const second = await job(1);
if (second.key !== first.key) throw new Error('The same dependencies would be saved again under a new key.');

const counts = `${second.crates.join(' and ')}, where the first compiled ${first.crates.length}`;
report('crates that the second job compiles', second.crates.length, { atMost: 2 }, counts);
const times = `${second.seconds.toFixed(1)} s and ${first.seconds.toFixed(1)} s`;
report("its time over the first job's", second.seconds / first.seconds, { atMost: 0.5 }, times);
