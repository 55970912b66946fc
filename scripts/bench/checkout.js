// Fresh copies of this repository, for the targets that are stated against its first release.
import { execFileSync } from 'node:child_process';
import { makeScratchFolder, shippedPath } from '@parsec-conformance/support';
import { costOfNode } from './measure.js';

export const firstRelease = '6af2ba4';

/** @param {string} commit It has to be in this clone's history. @returns {string} A new folder with its files. */
export function checkOut(commit) {
  const { path } = makeScratchFolder();
  execFileSync('git', ['clone', '--quiet', '--no-checkout', shippedPath(), path]);
  execFileSync('git', ['checkout', '--quiet', commit], { cwd: path });
  return path;
}

/** @param {string} folder @returns {import('./measure.js').Cost} */
export function costOfSetUp(folder) {
  return costOfNode(['scripts/set-up.js'], { cwd: folder, env: process.env });
}

/** @returns {string} The folder of the first release, installed and built. */
export function buildFirstRelease() {
  const folder = checkOut(firstRelease);
  costOfSetUp(folder);
  return folder;
}
