import { join } from 'node:path';
import { messageOf, readTextFile, shippedPath } from '@parsec-conformance/support';
import { UnavailableError } from '../unavailable.js';

export const nodeAdapterPath = shippedPath('packages/adapter-node/dist/main.js');

/** Without a folder, the client is the one that ships with this package. */
export function nodeClientFolder(folder: string | undefined): string {
  return folder ?? shippedPath('packages/client');
}

export function nodeClientVersion(folder: string | undefined): string | undefined {
  const manifest = join(nodeClientFolder(folder), 'package.json');
  try {
    const { version } = JSON.parse(readTextFile(manifest)) as { version?: unknown };
    return typeof version === 'string' ? version : undefined;
  } catch (error) {
    const message =
      error instanceof SyntaxError ? `${manifest} is not JSON: ${error.message}` : messageOf(error);
    throw new UnavailableError(message, {
      remedy: "Name the folder that holds the client's package.json.",
      cause: error,
    });
  }
}
