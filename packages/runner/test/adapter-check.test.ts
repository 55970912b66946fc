import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { shellWord } from '@parsec-conformance/support';
import { describe, expect, it } from 'vitest';
import { cli, repository, testFolder } from '../../../test/helpers/cli.js';
import { lacks } from '../../../test/helpers/needs.js';
import { type AdapterCheck, checkAdapter, type CheckResult, run } from '../src/index.js';

const example = join(repository, 'examples/python-adapter');
const clientIn = (folder: string) => `exec:python3 -B ${shellWord(join(folder, 'adapter.py'))}`;
const failuresOf = ({ checks }: AdapterCheck) => checks.filter(({ verdict }) => verdict === 'fail');

function exampleWith(valid: string, flawed: string) {
  const folder = testFolder();
  cpSync(example, folder, { recursive: true });
  const source = readFileSync(join(folder, 'adapter.py'), 'utf8');
  expect(source).toContain(valid);
  writeFileSync(join(folder, 'adapter.py'), source.replace(valid, flawed));
  return clientIn(folder);
}

/** Stops there, since the later checks only cost time. */
function firstFailureOf(client: string) {
  const stop = new AbortController();
  const onResult = (result: CheckResult) => result.verdict === 'fail' && stop.abort(result);
  return checkAdapter(client, { onResult, signal: stop.signal }).catch((reason) => reason);
}

describe('check-adapter', () => {
  it('passes the Node adapter', async () => {
    const { exitCode, stdout } = await cli(['check-adapter', '--client', 'node', '--json']);
    const report = JSON.parse(String(stdout));
    expect(failuresOf(report)).toEqual([]);
    expect(report.greeting.operations).toHaveLength(31);
    expect(exitCode).toBe(0);
  });

  it('exits 1, and shows what it printed, for a program that never greets', async () => {
    const { exitCode, stdout } = await cli([
      'check-adapter',
      '--client',
      "exec:printf 'no \\033[2Jmodule'; exit 3",
    ]);
    expect(stdout).toMatch(/^FAIL {2}greeting.*\n.*exit code 3.*\n.*no .*module/);
    expect(stdout).not.toContain('\x1b');
    expect(stdout).not.toMatch(/^(pass|skip)/m);
    const [, guide] = /1 check failed, so \d+ more did not run\. (\S+)/.exec(String(stdout));
    expect(readFileSync(guide, 'utf8')).toMatch(/^# Writing an adapter/);
    expect(exitCode).toBe(1);
  });

  it('exits 2 for a client that cannot be had', async () => {
    const { exitCode, stderr } = await cli(['check-adapter', '--client', `node@${testFolder()}`]);
    expect(stderr).toContain('package.json');
    expect(exitCode).toBe(2);
  });
});

describe.skipIf(lacks('python3'))('the Python example', () => {
  it('is valid', async () => {
    const { checks } = await checkAdapter(clientIn(example));
    const notPassed = checks.filter(({ verdict }) => verdict !== 'pass').map(({ id }) => id);
    // It declares no capability, like every adapter that was written before there were any.
    const undeclared = ['change-provider', 'change-auth', 'concurrent-calls', 'workload-api'];
    expect(notPassed.filter((id) => id !== 'uid')).toEqual(undeclared);
    expect(checks.filter(({ verdict }) => verdict === 'fail')).toEqual([]);
  });

  it('passes every case that its client can express', async () => {
    const { exitCode, stdout } = await cli([
      'run',
      '--client',
      clientIn(example),
      '--json',
      '--out',
      testFolder(),
    ]);
    const { results } = JSON.parse(String(stdout)) as { results: { verdict: string }[] };
    expect(results.filter(({ verdict }) => verdict === 'fail' || verdict === 'error')).toEqual([]);
    expect(results.filter(({ verdict }) => verdict === 'pass').length).toBeGreaterThan(50);
    expect(exitCode).toBe(0);
  });

  it('passes no endpoint case once it declares that it passes the endpoint itself', async () => {
    const verdictsOf = async (client: string) => {
      const { results } = await run({ clients: [client], cases: ['endpoint'] });
      return new Set(results.results.map(({ verdict }) => verdict));
    };
    expect(await verdictsOf(clientIn(example))).toContain('pass');
    const declaring = exampleWith('"protocol": 1', '"protocol": 1, "passes_endpoint": True');
    expect(await verdictsOf(declaring)).toEqual(new Set(['unsupported']));
  });

  it.each([
    ['greeting', '"protocol": 1', '"protocol": 2', /protocol 1/],
    ['operation-names', '"PsaDestroyKey"', '"DestroyKey"', /Did you mean "PsaDestroyKey"/],
    [
      'unknown-operation',
      'raise UnsupportedError(f"it has no',
      'raise ParsecError(f"it has no',
      /got "failed"/,
    ],
    ['ids', '"id": call["id"]', '"id": call["id"] % 65536', /answered as 4465/],
    ['long-lines', 'in channel.makefile("rb")', 'in iter(lambda: channel.recv(1 << 20), b"")', /No answer/],
    ['exit', '    main()\n', '    main()\n    __import__("time").sleep(600)\n', /kept running/],
    ['exit', '    main()\n', '    main()\n    os.abort()\n', /crashed at exit/],
    ['first-call', '"outcome": "returned"', '"outcome": "ok"', /bad answer: outcome/],
    ['endpoint', 'if "client" in call', 'if not hasattr(self, "client")', /No request arrived/],
    ['same-client', 'if "client" in call', 'if call["client"]', /KeyError/],
    [
      'unknown-fields',
      'auth = setup["auth"]',
      'auth = setup["auth"]; assert set(auth) <= {"type", "application"}',
      /AssertionError/,
    ],
    ['refused', '"status": error.status', '"status": error.status - 1000', /has 132/],
    ['failed', '"outcome": "failed"', '"outcome": "refused", "status": 15', /got "refused"/],
    [
      'capability-names',
      '"protocol": 1',
      '"protocol": 1, "capabilities": ["threads"]',
      /no capability threads/,
    ],
    ['values', '"random_bytes"', '"randomBytes"', /randomBytes/],
  ])('with a planted flaw fails the check %s', async (id, valid, flawed, message) => {
    const failure = await firstFailureOf(exampleWith(valid, flawed));
    expect(failure).toMatchObject({ id, message: expect.stringMatching(message) });
  });
});
