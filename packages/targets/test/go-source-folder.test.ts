import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { execa } from 'execa';
import { prepareClient } from '@parsec-conformance/targets';
import { describe, expect, it, onTestFinished } from 'vitest';
import { repository } from '../../../test/helpers/cli.js';
import { coldBuildMs, lacks } from '../../../test/helpers/needs.js';
import { goClientModule } from '../src/clients/go-project.js';
import { folderOf, moduleZip, useGoProxy } from './go-proxy.js';

const adapter = join(repository, 'packages/adapter-go');
const protobuf = 'google.golang.org/protobuf';
const packages = [
  'interface/auth',
  'interface/operations',
  'interface/operations/psaalgorithm',
  'interface/requests',
  'parsec',
  'parsec/algorithm',
];

/** A module with the client's name and packages, and none of its API. An undefined file is left out. */
function standIn(changes: Record<string, string | undefined> = {}) {
  const files = {
    'go.mod': `module ${goClientModule}\n\ngo 1.19\n\nrequire ${protobuf} v1.0.0\n`,
    'parsec/endpoint.go': 'package parsec\n\nconst endpoint = "PARSEC_SERVICE_ENDPOINT"\n',
    ...Object.fromEntries(packages.map((path) => [`${path}/a.go`, `package ${path.split('/').at(-1)}\n`])),
    ...changes,
  };
  return folderOf(files);
}

/** Returns the requests for anything but protobuf. */
async function recordingProxy() {
  // The adapter's one other import.
  const empty = { 'proto/a.go': 'package proto', 'encoding/protojson/a.go': 'package protojson' };
  const served = {
    [`/${protobuf}/@v/v1.0.0.info`]: '{ "Version": "v1.0.0" }',
    [`/${protobuf}/@v/v1.0.0.mod`]: `module ${protobuf}\n`,
    [`/${protobuf}/@v/v1.0.0.zip`]: await moduleZip(`${protobuf}@v1.0.0`, empty),
  };
  const requests: string[] = [];
  const server = createServer((request, response) => {
    if (request.url in served) return void response.end(served[request.url]);
    requests.push(request.url);
    response.writeHead(404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  useGoProxy(`http://127.0.0.1:${server.address().port}`);
  onTestFinished(() => void server.close());
  return requests;
}

describe.skipIf(lacks('go'))('a Go source folder', { timeout: coldBuildMs }, () => {
  const importing = (path: string) => `package parsec\n\nimport (\n\t// "fmt"\n\t_ "${path}"\n)\n`;

  it.each([
    ['lacks API', {}, /undefined: /, /too old for the adapter/],
    [
      'lacks a package',
      { 'interface/auth/a.go': undefined },
      /no package .*auth, which the adapter/,
      /too old/,
    ],
    ['has a package in another module', { 'interface/go.mod': 'module other\n' }, /no package/, /too old/],
    [
      'imports a package that it lacks',
      { 'parsec/a.go': importing(`${goClientModule}/gone`) },
      /no package .*gone/,
      /^Add the/,
    ],
    [
      'does not compile',
      { 'parsec/a.go': 'package parsec\n\nvar a = typo\n' },
      /undefined: typo/,
      /^Fix the errors/,
    ],
  ])('that %s is told so, and its module is not looked up', async (_, changes, message, remedy) => {
    const requests = await recordingProxy();
    await expect(prepareClient(`go@${standIn(changes)}`)).rejects.toMatchObject({
      message: expect.stringMatching(message),
      remedy: expect.stringMatching(remedy),
    });
    expect(requests).toEqual([]);
  });

  it("still gets its dependencies from the user's proxy", async () => {
    const requests = await recordingProxy();
    const folder = standIn({ 'parsec/a.go': importing('example.com/dependency') });
    await expect(prepareClient(`go@${folder}`)).rejects.toThrow(/example\.com\/dependency/);
    expect(requests).toContain('/example.com/dependency/@v/list');
  });

  it('has its statuses read by name, by number where they have none, and never by a shared text', async () => {
    const named = [...readFileSync(join(adapter, 'status.go'), 'utf8').matchAll(/(\d+): +requests\.(\w+)/g)];
    const swapped = { 1139: 1140, 1140: 1139 };
    const folder = standIn({
      'interface/requests/a.go': `package requests
        import "fmt"
        type StatusCode uint16
        ${named.map(([, number, name]) => `const ${name} StatusCode = ${swapped[number] ?? number}`).join('\n')}
        func (code StatusCode) ToErr() error {
          if code == 7 || code == 8 { return fmt.Errorf("bad body") }
          if code > 1153 { return fmt.Errorf("unknown") }
          return fmt.Errorf("status %d", code)
        }`,
      'go.mod': `module ${goClientModule}\ngo 1.19\n`,
      'check/go.mod': `module parsec-conformance/adapter\ngo 1.19\nrequire ${goClientModule} v0.0.0\nreplace ${goClientModule} => ../\n`,
      'check/main.go': `package main
        import ("fmt"; "${goClientModule}/interface/requests")
        func main() {
          for _, code := range []requests.StatusCode{1, 7, 1140, 1143, 2000} {
            fmt.Print(statusErrors().Find(fmt.Errorf("call: %w", code.ToErr())))
          }
        }`,
    });
    const cwd = join(folder, 'check');
    for (const name of ['status.go', 'protocol'])
      cpSync(join(adapter, name), join(cwd, name), { recursive: true });
    const { stdout } = await execa({ cwd, env: { GOPROXY: 'off', CGO_ENABLED: '0' } })`go run .`;
    expect(stdout).toBe('[1][7 8][1139][1143][]');
  });
});
