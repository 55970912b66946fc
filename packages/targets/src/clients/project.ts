import { UnavailableError } from '../unavailable.js';
import type { FileTree } from './file-tree.js';

/** All that a compiler needs: the adapter in `adapter/` and, for a source folder, the client in `client/`. */
export interface AdapterProject {
  /** For people: "parsec-client 0.16.0". */
  name: string;
  version: string | undefined;
  files: FileTree;
}

const endpointVariable = 'PARSEC_SERVICE_ENDPOINT';

/** Such a client would send the suite's calls, which destroy keys, to the machine's own service. */
export function ignoresEndpoint(what: string, remedy: string): UnavailableError {
  return new UnavailableError(`${what} ignores ${endpointVariable}, so it cannot be pointed at the mock.`, {
    remedy,
  });
}

/** Refuses a client none of whose files that match `code` names the endpoint variable. */
export function requireEndpointVariable(
  what: string,
  files: FileTree,
  code: RegExp,
  tooOldRemedy: string,
): void {
  if (![...files].some(([path, { content }]) => code.test(path) && content.includes(endpointVariable))) {
    throw ignoresEndpoint(
      what,
      `${tooOldRemedy} The Parsec book requires every client to read that variable.`,
    );
  }
}
