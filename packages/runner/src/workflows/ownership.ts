import { normalizeBody } from '@parsec-conformance/codec';
import { expectSame } from './caller.js';
import { admin, application, mbedCrypto, type WorkflowContext, type Workflow } from './workflow.js';

const neighbour = { type: 'direct', application: 'neighbour' } as const;
const attributes = {
  key_type: 'aes',
  key_bits: 128,
  key_policy: {
    key_usage_flags: { encrypt: true },
    key_algorithm: { aead: { aead_with_default_length_tag: 'CCM' } },
  },
};

async function listKeys({ client, reference }: WorkflowContext): Promise<void> {
  const name = 'clé/鍵 1';
  await reference(neighbour).call('PsaGenerateKey', { key_name: 'not-ours', attributes });
  await client(application).call('PsaGenerateKey', { key_name: name, attributes });
  const keys = normalizeBody('ListKeys', 'response', {
    keys: [{ provider_id: mbedCrypto, name, attributes }],
  });
  expectSame('The key that PsaGenerateKey made', keys, await reference(application).call('ListKeys'));
  expectSame('ListKeys', keys, await client(application).call('ListKeys'));
}

async function deleteClient({ client, reference }: WorkflowContext): Promise<void> {
  for (const owner of [application, neighbour])
    await reference(owner).call('PsaGenerateKey', { key_name: 'key', attributes });
  const deletion = { client: neighbour.application };
  await client(application).expectRefusal('AdminOperation', 'ListClients');
  await client(application).expectRefusal('AdminOperation', 'DeleteClient', deletion);

  const listClients = async (): Promise<string[]> => (await client(admin).list<string>('ListClients')).sort();
  expectSame('ListClients', [neighbour.application, application.application], await listClients());
  await client(admin).call('DeleteClient', deletion);
  expectSame('ListClients after DeleteClient', [application.application], await listClients());
  expectSame("The deleted client's keys", [], await reference(neighbour).list('ListKeys'));
}

export const ownershipWorkflows: Workflow[] = [
  {
    id: 'keys/list',
    title: "Generate a key and list it with its attributes, and not another application's",
    run: listKeys,
  },
  {
    id: 'admin/clients',
    title: 'List and delete clients as an admin, and be refused as anyone else',
    since: '0.7.0',
    run: deleteClient,
  },
];
