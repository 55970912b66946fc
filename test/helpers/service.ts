import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { shellWord } from '@parsec-conformance/support';
import { listCachedBuilds, prepareService } from '@parsec-conformance/targets';
import { testFolder } from './cli.js';

/** An executable shell script, for `--service-bin`. */
export function serviceScript(script: string) {
  const path = join(testFolder(), 'parsec');
  writeFileSync(path, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return path;
}

/** Stands for an unreleased build: the real 1.5.0, with a `sed` script run over its config to change its conduct. */
export async function alteredService(sedScript = '') {
  await prepareService('1.5.0');
  const { path } = listCachedBuilds().find(({ name }) => name === 'parsec-service 1.5.0')!;
  return serviceScript(
    `[ "$1" = --config ] && sed -i ${shellWord(sedScript || 'b')} "$2"\nexec ${shellWord(join(path, 'parsec'))} "$@"`,
  );
}

/** Makes `alteredService` forget who its admins are. */
export const withoutAdmins = 's/^name = "admin"/name = "nobody"/';
