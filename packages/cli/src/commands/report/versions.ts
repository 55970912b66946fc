import { loadDefaultClients } from '@parsec-conformance/cases';
import { findNewVersions, type NewVersions, serviceVersions } from '@parsec-conformance/targets';
import { interruption } from '../../interrupt.js';
import { print, printJson, progress } from '../../output.js';
import { exitCodes } from '../../exit-codes.js';

export interface VersionsOptions {
  published?: boolean;
  githubOutput?: boolean;
  json?: boolean;
}

function warn({ services, unchecked }: NewVersions): void {
  for (const version of services)
    progress(`Service ${version} is published. It is not listed, so it is built with the newest recipe.`);
  for (const { reason, remedy } of unchecked) {
    for (const line of `error: ${reason}\n${remedy ?? ''}`.trimEnd().split('\n')) progress(line);
  }
}

export async function versions({ published, githubOutput, json }: VersionsOptions): Promise<void> {
  const listed = loadDefaultClients();
  const found: NewVersions = published
    ? await findNewVersions(listed, { progress, signal: interruption() })
    : { clients: [], services: [], unchecked: [] };
  const matrix = {
    clients: [...listed, ...found.clients],
    services: serviceVersions,
    newClients: found.clients,
    newServices: found.services,
  };
  if (json) {
    printJson({ ...matrix, unchecked: found.unchecked });
  } else if (githubOutput) {
    for (const [name, value] of Object.entries(matrix)) print(`${name}=${JSON.stringify(value)}`);
    print(`newestService=${serviceVersions.at(-1)}`);
  } else {
    const clients = [...listed, ...found.clients.map((id) => `${id} (new)`)];
    print(`Clients:  ${clients.join(', ')}\nServices: ${serviceVersions.join(', ')}`);
  }
  warn(found);
  if (found.unchecked.length > 0) process.exitCode = exitCodes.couldNotCheck;
}
