import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { cli, testFolder } from '../../../test/helpers/cli.js';

/** An engine's socket that gives one answer to everything. */
async function engineThatAnswers(status: number, body: object) {
  const folder = testFolder();
  const requests: string[] = [];
  const server = createServer((request, response) => {
    requests.push(request.url);
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });
  await once(server.listen(join(folder, 'docker.sock')), 'listening');
  onTestFinished(() => void server.close());
  return { folder, requests, host: `unix://${folder}/docker.sock` };
}

async function errorWith(env: NodeJS.ProcessEnv) {
  const run = await cli(['run', '--runtime', 'container', '--client', 'node', '--out', testFolder()], {
    env,
  });
  expect([run.exitCode, run.stdout]).toEqual([2, '']);
  return run.stderr;
}

it('says in one line that there is no engine, and where it looked', async () => {
  const error = await errorWith({ DOCKER_HOST: `unix://${testFolder()}/engine.sock` });
  expect(error).toMatch(/^[^\n]*No container engine answers[^\n]*engine\.sock[^\n]*$/);
});

it('gives the error of an engine that answers, and does not go on to another', async () => {
  const broken = await engineThatAnswers(500, { message: 'the storage driver is gone' });
  const rootless = await engineThatAnswers(200, {});
  const error = await errorWith({ DOCKER_HOST: broken.host, XDG_RUNTIME_DIR: rootless.folder });
  expect(error).toMatch(/engine cannot be used: .*500.*the storage driver is gone/);
  expect([broken.requests, rootless.requests]).toEqual([['/info'], []]);
});

it('gives the error of a DOCKER_HOST that is no address', async () => {
  expect(await errorWith({ DOCKER_HOST: 'engine.sock' })).toMatch(
    /cannot be used: .*Invalid URL[^]*DOCKER_HOST/,
  );
});
