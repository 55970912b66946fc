import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, it } from 'vitest';
import { repository, testFolder } from '../../../test/helpers/cli.js';

const { resolve } = createRequire(import.meta.url);

/** A CommonJS project that has both packages installed. */
function project(files: Record<string, string>) {
  const cwd = testFolder();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(repository, join(cwd, 'node_modules/parsec-conformance'));
  symlinkSync(join(repository, 'packages/client'), join(cwd, 'node_modules/parsec-node-client'));
  symlinkSync(join(repository, 'node_modules/@types'), join(cwd, 'node_modules/@types'));
  // Jest leaves what is inside node_modules untransformed, and a link leads out of it.
  const manifest = { jest: { transform: {} } };
  for (const [name, text] of Object.entries({ 'package.json': JSON.stringify(manifest), ...files }))
    writeFileSync(join(cwd, name), text);
  return (...args: string[]) =>
    execa(process.execPath, args, { cwd, reject: false, all: true, env: { NODE_OPTIONS: '' } });
}

const jestTest = `
const { createHash, generateKeyPairSync, verify } = require('node:crypto');
const { startMock } = require('parsec-conformance/mock');

test.each(['parsec-node-client', 'parsec-conformance/client'])('%s signs', async (name) => {
  const { ParsecClient, ServiceError, ecdsaSignatureToDer, importKeyObject } = require(name);
  jest.useFakeTimers();
  const handler = async ({ operation }) =>
    operation === 'PsaGenerateRandom' ? { body: { random_bytes: new Uint8Array([7]) }, delivery: { delay_ms: 5 } } : undefined;
  const mock = await startMock({ simulate: true, handler, control: 0 });
  try {
    const client = await ParsecClient.connect({ endpoint: mock.endpoint, application: 'app' });
    const algorithm = { name: 'ECDSA', hash: 'SHA_256' };
    const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    await importKeyObject(client, 'k', privateKey, { usage: ['SIGN_HASH'], algorithm });
    const signature = await client.signHash('k', algorithm, createHash('sha256').update('m').digest());
    expect(verify('sha256', Buffer.from('m'), publicKey, ecdsaSignatureToDer(signature))).toBe(true);
    expect(await client.listKeys()).toMatchObject([{ name: 'k', attributes: { algorithm } }]);
    expect(await client.generateRandom(1)).toEqual(Buffer.of(7));
    await expect(client.exportKey('absent')).rejects.toBeInstanceOf(ServiceError);
  } finally {
    await mock.close();
  }
});

test("the mock understands Node's own errors", () =>
  expect(startMock({ socketPath: 'absent/a.sock' })).rejects.toThrow('its folder does not exist'));
`;

it('the client and the mock work under Jest, with no transform', async () => {
  const { exitCode, all } = await project({ 'a.test.js': jestTest })(resolve('jest/bin/jest'), '--runInBand');
  expect({ exitCode, all }).toMatchObject({ exitCode: 0, all: expect.stringMatching(/3 passed/) });
});

const typedProgram = `
import { ParsecClient } from 'parsec-node-client';
import { startMock } from 'parsec-conformance/mock';

void startMock({ simulate: true }).then(async (mock) => {
  const client = await ParsecClient.connect({ endpoint: mock.endpoint, application: 'app' });
  const hash: Buffer = await client.hashCompute('SHA_1', Buffer.from('abc'));
  // @ts-expect-error The types are real ones.
  const text: number = hash.toString('hex');
  console.log(text);
  await mock.close();
});
`;

it.each(['commonjs', 'node16'])("they compile and run with TypeScript's module %s", async (module) => {
  const node = project({ 'a.ts': typedProgram });
  const flags = ['--strict', '--skipLibCheck', '--module', module, '--target', 'es2022', '--types', 'node'];
  expect((await node(resolve('typescript/bin/tsc'), ...flags, 'a.ts')).all).toBe('');
  expect((await node('a.js')).all).toBe('a9993e364706816aba3e25717850c26c9cd0d89d');
});

it('in Node, import and require give the same classes', async () => {
  const script =
    "import('parsec-node-client').then((api) => console.log(api.ServiceError === require('parsec-node-client').ServiceError))";
  expect((await project({})('-e', script)).stdout).toBe('true');
});
