import { join } from 'node:path';
import manifest from '../../../package.json' with { type: 'json' };
import { repository } from '../../../test/helpers/cli.js';

/** The names that follow `parsec-conformance/` in an import. */
export const entryPoints = Object.keys(manifest.exports)
  .map((path) => path.slice('./'.length))
  .filter((name) => name !== 'package.json');

export const typesOf = (name: string): string => join(repository, manifest.exports[`./${name}`].types);
