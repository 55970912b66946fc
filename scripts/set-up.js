// Lets `npm start` and `npm test` work in a fresh clone: installs when the lock file is newer, then builds.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';

/** @param {string} path @returns {number} */
function modifiedAt(path) {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

/**
 * Runs npm, and shows its output only if it fails. Standard output is kept for the command that follows, which may
 * print JSON.
 * @param {string} announcement @param {string[]} args @returns {void}
 */
function step(announcement, args) {
  console.error(announcement);
  const { status, stdout, stderr, error } = spawnSync('npm', args, { encoding: 'utf8', maxBuffer: Infinity });
  if (status === 0) return;
  console.error(error?.message ?? stdout + stderr);
  console.error(`error: npm ${args.join(' ')} failed.`);
  process.exit(2);
}

if (modifiedAt('node_modules/.package-lock.json') < modifiedAt('package-lock.json')) {
  step('Installing the npm packages.', ['ci', '--include=dev', '--ignore-scripts']);
}
step('Building (half a minute the first time).', ['run', 'build']);
