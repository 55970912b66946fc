import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadSuite } from '@parsec-conformance/cases';
import { expect, test } from 'vitest';
import { cli, testFolder } from '../../../test/helpers/cli.js';
import { clientWith, wrappedClient } from './planted/client.js';

async function fuzzed(client: string, count: number, ...flags: string[]) {
  const out = testFolder();
  const { exitCode, stdout, stderr } = await cli([
    'fuzz',
    '--client',
    client,
    '--seed',
    '1',
    '--count',
    `${count}`,
    '--out',
    out,
    '--json',
    ...flags,
  ]);
  const document = JSON.parse(stdout as string);
  return { exitCode, stderr, out, document, run: document.fuzz[0], suite: join(out, 'findings.yaml') };
}

const titlesOf = ({ findings }: { findings: { title: string }[] }) =>
  findings.map(({ title }) => title).sort();

function listOf(cases: Record<string, string[]>) {
  const file = join(testFolder(), 'known-failures.yaml');
  writeFileSync(file, JSON.stringify({ formatVersion: 2, failures: [{ cause: 'Listed.', cases }] }));
  return file;
}

test('the unchanged Node client has no finding', async () => {
  const { exitCode, run, stderr, suite } = await fuzzed('node', 1000);
  expect(run).toMatchObject({ cases: 1000, findings: [], known: [], problems: [], unsupportedCalls: 0 });
  expect(stderr).toContain('1000/1000 cases');
  expect([exitCode, existsSync(suite)]).toEqual([0, false]);
});

test('a client that refuses what no service would accept or send has no finding', async () => {
  const client = wrappedClient(`{
    async hashCompute({ call, args }) {
      const hash = await call(...args);
      if (args[0] === 'SHA_256' && hash.length !== 32) throw new api.ProtocolError('Not a digest.');
      return hash;
    },
    aeadEncrypt({ call, args }) {
      const [name, { name: mode }, , { nonce }] = args;
      if (name === '' || (mode === 'CCM' && (nonce.length < 7 || nonce.length > 13))) throw new api.ArgumentError('No.');
      return call(...args);
    },
    listOpcodes: async ({ call, args }) => (await call(...args)).filter((opcode) => opcode < 20 || [26, 27, 28].includes(opcode)),
  }`);
  expect((await fuzzed(client, 2000)).run).toMatchObject({ findings: [], problems: [] });
});

test('a finding is minimal, and run replays it and explain shows it', async () => {
  const client = clientWith(['a public key is cut at 512 bytes']);
  const { exitCode, run, suite, out } = await fuzzed(client, 500);
  expect(exitCode).toBe(1);
  expect(titlesOf(run)).toEqual(['PsaExportPublicKey: wrong result (data) when result.data has 513 bytes']);
  const [{ id, source }] = run.findings[0].cases;
  expect(source).toContain('data: { length: 513, seed: data }');
  expect(readFileSync(join(out, 'report.html'), 'utf8')).toContain(id);

  const replay = (on: string) => cli(['run', '--suite', suite, '--client', on, '--out', testFolder()]);
  expect([(await replay(client)).exitCode, (await replay('node')).exitCode]).toEqual([1, 0]);
  expect((await cli(['explain', id, '--suite', suite, '--client', client])).stdout).toContain(
    'pin: wrong result (data)',
  );
  expect((await fuzzed(client, 500)).run).toEqual(run);
});

test('one bug in shared code is one finding, and a second bug is another', async () => {
  const client = wrappedClient(`{
    ...Object.fromEntries(['destroyKey', 'exportKey'].map((method) => [method, ({ call, args }) => call(args[0].replaceAll('/', '_'))])),
    ...bugs['a key store error gives an empty list'],
  }`);
  const { run } = await fuzzed(client, 1200);
  expect(
    run.findings
      .map(({ title, operations }: { title: string; operations: string[] }) => [title, operations])
      .sort(),
  ).toEqual([
    ['ListKeys: unexpected success when status is 14 (KeyInfoManagerError)', ['ListKeys']],
    ['PsaDestroyKey: wrong request (body.key_name) when key_name has "/"', ['PsaDestroyKey', 'PsaExportKey']],
  ]);
});

test('state that outlives a client is shrunk to the calls that show it on a fresh adapter', async () => {
  const { run, suite } = await fuzzed(
    clientWith(['keys are cached for the whole process']),
    300,
    '--max-failures',
    '1',
  );
  expect(titlesOf(run)).toEqual(['PsaExportKey: no request when earlier call is the same operation']);
  expect(loadSuite(suite).cases[0].steps).toHaveLength(2);
});

test('a listed case excuses its own bug, and no other in the same operation', async () => {
  const cut = `async ({ call, args }) => (await call(...args)).subarray(0, 512)`;
  const list = listOf({ 'wrong result (data)': ['values/payload/returned/8191-bytes'] });
  const known = await fuzzed(wrappedClient(`{ exportKey: ${cut} }`), 600, '--known-failures', list);
  expect([known.exitCode, known.run.known[0].cause]).toEqual([0, 'Listed.']);

  const both = `{ exportKey: (context) => (${cut})(context).then((key) => (key[0] === 0x42 ? key.subarray(1) : key)) }`;
  const { run } = await fuzzed(wrappedClient(both), 600, '--known-failures', list);
  expect(titlesOf(run)).toEqual(['PsaExportKey: wrong result (data) when result.data starts with 42']);
});

test('a finding that is listed by its id is not reported under another seed', async () => {
  const client = clientWith(['a signature loses its leading zero']);
  const [{ id, pin }] = (await fuzzed(client, 400)).run.findings[0].cases;
  const { exitCode, run } = await fuzzed(
    client,
    1000,
    '--known-failures',
    listOf({ [pin]: [id] }),
    '--seed',
    '77',
  );
  expect([exitCode, run.findings, run.known[0].cause]).toEqual([0, [], 'Listed.']);
});

test.each([
  ['crash', 'process.exit(3)'],
  ['hang', 'new Promise(() => setInterval(() => {}, 1000))'],
])('a %s is a finding, and the run goes on', async (symptom, action) => {
  const client = wrappedClient(
    `{ destroyKey: ({ call, args }) => call(...args).catch((error) => (error.status === 1146 ? ${action} : Promise.reject(error))) }`,
  );
  const { exitCode, run } = await fuzzed(client, 300);
  expect(titlesOf(run)).toEqual([`PsaDestroyKey: ${symptom} when status is 1146 (PsaErrorStorageFailure)`]);
  expect([exitCode, run.cases]).toEqual([1, 300]);
});

test('a failure that no fresh adapter repeats is neither a finding nor a pass', async () => {
  const client = wrappedClient(
    `{ destroyKey: ({ call, args }) => ((globalThis.calls = (globalThis.calls ?? 0) + 1) === 600 ? undefined : call(...args)) }`,
  );
  const { exitCode, run, document } = await fuzzed(client, 900);
  expect([exitCode, run.findings]).toEqual([2, []]);
  expect(document.obstacles[0]).toMatch(/^PsaDestroyKey failed \d times?, but not on a fresh adapter/);
});

test('a crash at exit fails the run', async () => {
  const client = wrappedClient(
    `(process.on('exit', () => process.kill(process.pid, 'SIGSEGV')), { ping: null })`,
  );
  const { exitCode, run } = await fuzzed(client, 10);
  expect([exitCode, run.crash]).toEqual([1, expect.stringContaining('after its last answer')]);
});

test.each([
  [['--client', 'node', '--seed', '-1'], 'from 0 to 4294967295'],
  [['--client', 'node', '--count', '0'], 'above 0'],
  [['--client', 'node', '--known-failures', 'missing.yaml'], 'missing.yaml'],
  [['--client', 'exec:true'], 'The adapter'],
])('fuzz %j cannot check anything', async (flags, cause) => {
  const { exitCode, stderr } = await cli(['fuzz', ...flags], { cwd: testFolder() });
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(cause)]);
});

test('merge carries the findings into the page of a whole run, which then fails its check', async () => {
  const [matrix, site] = [testFolder(), testFolder()];
  const { out, run } = await fuzzed(clientWith(['a client’s name is put in lower case']), 100);
  await cli(['run', '--client', 'node', '--case', 'discovery/ping', '--out', matrix]);
  await cli(['merge', out, matrix, '--out', site]);
  expect((await cli(['report', site, '--check'])).exitCode).toBe(1);
  for (const [file, text] of [
    ['report.html', run.findings[0].cases[0].id],
    ['junit.xml', 'type="finding"'],
    ['summary.md', 'Bugs found by generated cases'],
  ])
    expect(readFileSync(join(site, file), 'utf8')).toContain(text);
});
