import { once } from 'node:events';
import { connect as connectHttp2 } from 'node:http2';
import { connect } from 'node:net';
import { join } from 'node:path';
import { makeScratchFolder } from '@parsec-conformance/support';
import { expect, it, onTestFinished } from 'vitest';
import { serveWorkloadApi } from '../src/workload-api.js';

const requestForParsec = Buffer.concat([Buffer.from('00000000080a06', 'hex'), Buffer.from('parsec')]);

it.each([
  ['application/grpc', undefined],
  ['application/grpc+proto', undefined],
  ['text/plain', 'the content type is not application/grpc'],
  [undefined, 'the content type is not application/grpc'],
])('the Workload API answers the content type %s with the refusal %s', async (contentType, refusal) => {
  const folder = makeScratchFolder();
  const path = join(folder.path, 'agent.sock');
  const api = await serveWorkloadApi(path, () => ({ tokens: ['token'] }));
  const session = connectHttp2('http://localhost', { createConnection: () => connect({ path }) });
  onTestFinished(async () => {
    session.destroy();
    await api.close();
    folder.remove();
  });

  const stream = session.request({
    ':method': 'POST',
    ':path': '/SpiffeWorkloadAPI/FetchJWTSVID',
    'content-type': contentType,
    'workload.spiffe.io': 'true',
  });
  const [headers] = await once(stream.end(requestForParsec), 'response');

  expect(headers['grpc-message']).toBe(refusal);
});
