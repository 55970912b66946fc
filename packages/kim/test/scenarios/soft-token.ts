import { copyFileSync } from 'node:fs';
import { testFolder } from '../../../../test/helpers/cli.js';

/** A process treats a copy of a library as another library. */
function copyOf(library) {
  const copy = `${testFolder()}/other.so`;
  copyFileSync(library, copy);
  return copy;
}

const named = (name, provider) => ({ ...provider, name });

/**
 * New providers for a device with one key on a SoftHSM token, given its own provider and one for an empty token.
 * real-migration.test.ts starts 1.5.0 on each. `listed` is how many keys it then lists, if it starts.
 */
export const softTokenChanges = [
  { code: 'pkcs11-token-changed', listed: 0, providers: (_own, other) => [other] },
  {
    code: 'pkcs11-store-shared',
    listed: 0,
    providers: (own, other) => [
      named('a', own),
      named('b', { ...other, library_path: copyOf(other.library_path) }),
    ],
  },
  { code: 'pkcs11-pin-dropped', listed: 1, providers: (own) => [{ ...own, user_pin: undefined }] },
  { code: 'pkcs11-library-shared', providers: (own, other) => [named('a', own), named('b', other)] },
];
