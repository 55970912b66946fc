import { createHash } from 'node:crypto';
import { cpSync, lstatSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { repository, testFolder } from '../../../test/helpers/cli.js';

export const recordings = join(repository, 'fixtures/key-stores');

export function readRecording(id: string) {
  return JSON.parse(readFileSync(join(recordings, id, 'recording.json'), 'utf8'));
}

/** A copy of a recorded working directory. */
export function device(id: string, editConfig: (text: string, workdir: string) => string = (text) => text) {
  const workdir = testFolder();
  const configPath = join(workdir, 'config.toml');
  cpSync(join(recordings, id), workdir, { recursive: true });
  writeFileSync(configPath, editConfig(readFileSync(configPath, 'utf8'), workdir));
  return { workdir, configPath };
}

/** Covers names, contents, modes and times of change. */
export function hashFolder(folder: string) {
  const hash = createHash('sha256');
  for (const name of ['.', ...readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort()]) {
    const stats = lstatSync(join(folder, name));
    hash.update(`${name} ${stats.mode} ${stats.ctimeMs}\n`);
    if (stats.isFile()) hash.update(readFileSync(join(folder, name)));
  }
  return hash.digest('hex');
}

export const absolutePaths = (text: string, workdir: string) =>
  text.replace('"./mappings', `"${workdir}/mappings`);

export const fates = ({ keys }) => Object.fromEntries(keys.map(({ name, observed }) => [name, observed]));

/** A stand-in for the service, which runs a shell script in place of starting. */
export function standIn(script: string) {
  const folder = testFolder();
  const bin = join(folder, 'parsec');
  writeFileSync(bin, `#!/bin/sh\n[ "$1" = --config ] || exit 1\ncp "$2" ${folder}/seen.toml\n${script}\n`, {
    mode: 0o755,
  });
  return { bin, seen: () => readFileSync(join(folder, 'seen.toml'), 'utf8') };
}
