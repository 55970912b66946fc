import { join } from 'node:path';
import { expect, it } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { ArgumentError, ConnectionError, fetchJwtSvid, Provider } from '../src/index.js';
import { serve, succeed } from './helpers/server.js';

it('changes the provider and the credentials for later calls only', async () => {
  const { client, requests } = await serve(succeed, { authenticator: 'direct', application: 'old' });
  const underWay = client.destroyKey('k');
  client.setProvider(Provider.Tpm);
  client.setCredentials('direct', { application: 'new' });
  await underWay;
  await client.destroyKey('k');
  expect(requests.map((request) => [request[10], String(request.subarray(-3))])).toEqual([
    [1, 'old'],
    [3, 'new'],
  ]);
});

it('refuses a bad change, and keeps what it had', async () => {
  const { client, requests } = await serve(succeed);
  for (const provider of [256, '2', undefined])
    expect(() => client.setProvider(provider)).toThrow(ArgumentError);
  for (const name of ['direct', 'jwt', undefined])
    expect(() => client.setCredentials(name)).toThrow(ArgumentError);
  await client.destroyKey('k');
  expect([requests[0][10], requests[0][21]]).toEqual([1, 0]);
});

it('names the SPIFFE agent that is absent or silent', async () => {
  const absent = fetchJwtSvid({ endpoint: `unix://${join(testFolder(), 'agent')}` });
  await expect(absent).rejects.toThrow(/SPIFFE agent at .*agent.*ENOENT/);
  const { endpoint } = await serve(() => {});
  await expect(fetchJwtSvid({ endpoint, timeoutMs: 20 })).rejects.toThrow(ConnectionError);
  await expect(fetchJwtSvid({ endpoint, timeoutMs: -1 })).rejects.toThrow(ArgumentError);
});
