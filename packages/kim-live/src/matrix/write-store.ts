import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type ListedAttributes, ServiceError } from 'parsec-node-client';
import { messageOf, UserError } from '@parsec-conformance/support';
import {
  type PreparedService,
  type ProviderType,
  type RunningService,
  serviceConfig,
} from '@parsec-conformance/targets';
import { stringify } from 'smol-toml';
import { connect } from '../observe/connect.js';
import { exerciseKey, type Witness } from '../observe/use-key.js';
import { absentHardware, type Hardware, providerNumbers } from './hardware.js';
import { type KeySet, type SampleKey, sampleKeys } from './sample-keys.js';

export type Manager = 'OnDisk' | 'SQLite';

export interface StoreRecipe {
  manager: Manager;
  provider: ProviderType;
  keys: KeySet;
}

export interface CreatedKey {
  application: string;
  name: string;
  provider: number;
  /** As the writer listed them. */
  attributes: ListedAttributes;
  witness: Witness;
}

async function writeKey(service: RunningService, sample: SampleKey, provider: number): Promise<CreatedKey[]> {
  const { application, name, attributes, data, optional } = sample;
  const client = await connect(service, application, provider);
  try {
    await (data ? client.importKey(name, attributes, data()) : client.generateKey(name, attributes));
  } catch (error) {
    if (optional && error instanceof ServiceError) return [];
    throw error;
  }
  const listed = (await client.listKeys()).find((key) => key.name === name);
  if (listed === undefined) throw new Error('It was made, but is not listed.');
  const { failure, operation, witness } = await exerciseKey(client, listed);
  // Or a reader could pass without having signed or decrypted anything.
  if (!optional && (failure || (operation !== 'sign' && operation !== 'decrypt'))) {
    throw new Error(failure ?? 'It neither signs nor decrypts.');
  }
  return [{ application, name, provider, attributes: listed.attributes, witness }];
}

/** Has a real release make a working directory in `folder`: a store, key files and a config.toml. */
export async function writeStore(
  writer: PreparedService,
  { manager, provider, keys }: StoreRecipe,
  hardware: Hardware,
  folder: string,
): Promise<CreatedKey[]> {
  mkdirSync(folder, { recursive: true });
  const config = serviceConfig({ manager, providers: [absentHardware[provider]] });
  writeFileSync(join(folder, 'config.toml'), stringify(config));
  const service = await writer.start({
    workdir: folder,
    manager,
    providers: [hardware.provider],
    env: hardware.env,
  });
  const written: CreatedKey[] = [];
  try {
    for (const sample of sampleKeys(keys, provider)) {
      const made = await writeKey(service, sample, providerNumbers[provider]).catch((error: unknown) => {
        const what = `parsec-service ${writer.version} could not make the ${provider} key "${sample.name}"`;
        throw new UserError(`${what}. ${messageOf(error)}\n${service.log().slice(-1000)}`, { cause: error });
      });
      written.push(...made);
    }
  } finally {
    await service.stop();
  }
  if (written.length === 0)
    throw new UserError(`parsec-service ${writer.version} made none of the ${keys} keys.`);
  return written;
}
