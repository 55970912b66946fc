import { type KeyInfo, Provider, ServiceError } from 'parsec-node-client';
import type { RunningService } from '@parsec-conformance/targets';
import { groupBy } from '@parsec-conformance/support';
import { connect } from './connect.js';
import { keyId, type KeyName } from './key-name.js';

/** An application that may be made an admin, so as to learn of all the others. */
export const adminName = 'parsec-conformance';

export type ListedKey = KeyName & KeyInfo;

async function otherApplications(service: RunningService): Promise<string[]> {
  try {
    return await (await connect(service, adminName, Provider.Core)).listClients();
  } catch (error) {
    // Either the release has no such operation, or we are not its admin.
    if (error instanceof ServiceError) return [];
    throw error;
  }
}

/** Release 0.6.0 says that every key belongs to provider 1, so there the expected keys supply the number. */
function relabel(listed: ListedKey[], expected: readonly KeyName[], running: number[]): ListedKey[] {
  const candidates = groupBy(
    expected.filter((key) => running.includes(key.provider)),
    ({ application, name }) => keyId({ application, name }),
  );
  return listed.map((key) => {
    const provider = candidates
      .get(keyId({ application: key.application, name: key.name }))
      ?.shift()?.provider;
    return { ...key, provider: provider ?? key.provider };
  });
}

/** Lists every application's keys; or, given `ownUid`, those of the one identity that we have. */
export async function listAllKeys(
  service: RunningService,
  expected: readonly KeyName[],
  ownUid: string | undefined,
): Promise<ListedKey[]> {
  const known = expected.map(({ application }) => application).filter((name) => name !== '');
  const applications =
    ownUid === undefined ? new Set([...known, ...(await otherApplications(service))]) : [ownUid];
  const listed: ListedKey[] = [];
  for (const application of applications) {
    const client = await connect(service, ownUid === undefined ? application : undefined, Provider.Core);
    for (const key of await client.listKeys()) listed.push({ ...key, application });
  }
  const providers = await (await connect(service, undefined, Provider.Core)).listProviders();
  const version = providers.find(({ id }) => id === Provider.Core)?.version;
  const running = providers.map(({ id }) => id);
  return version?.major === 0 && version.minor === 6 ? relabel(listed, expected, running) : listed;
}
