// Lets `npm start` and `npm test` work in a fresh clone: installs what is missing, then builds.
// Running needs only the bundler. With --dev it also installs the test tools, and builds with the type check.
import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';

/** @param {string} path @returns {number} */
function modifiedAt(path) {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

/**
 * Runs a program, and shows its output only if it fails. Standard output is kept for the command that follows,
 * which may print JSON.
 * @param {string} program @param {string[]} args @returns {void}
 */
function step(program, ...args) {
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  if (status === 0) return;
  console.error(error?.message ?? stdout + stderr);
  console.error(`error: ${program} ${args.join(' ')} failed.`);
  process.exit(2);
}

const wantsDev = process.argv.includes('--dev');
const hasDev = existsSync('node_modules/vitest');
if (
  modifiedAt('node_modules/.package-lock.json') < modifiedAt('package-lock.json') ||
  (wantsDev && !hasDev)
) {
  console.error('Installing the npm packages.');
  const devPackages = wantsDev || hasDev ? '--include=dev' : '--omit=dev';
  step('npm', 'ci', devPackages, '--ignore-scripts', '--no-audit', '--no-fund');
}
if (wantsDev) {
  console.error('Building (a minute the first time).');
  step('npm', 'run', 'build');
} else {
  step(process.execPath, 'scripts/compile-proto.js');
  step(process.execPath, 'scripts/bundle/index.js');
}
