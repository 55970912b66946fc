// Lets `npm start` and `npm test` work in a fresh clone: installs when the lock file is newer, then builds.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';

/** @param {string} path @returns {number} */
function modifiedAt(path) {
  return statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

/** @param {string[]} args @returns {void} */
function npm(...args) {
  // Standard output is kept for the command that follows, which may print JSON.
  const { status } = spawnSync('npm', args, { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(2);
}

if (modifiedAt('node_modules/.package-lock.json') < modifiedAt('package-lock.json')) {
  npm('ci', '--include=dev', '--ignore-scripts');
}
npm('run', '--silent', 'build');
