import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { parse } from 'yaml';
import { cliPath, repository, testFolder } from './cli.js';

export const github = join(repository, '.github');
export const load = (path) => parse(readFileSync(join(github, path), 'utf8'));

/** A job's folder, and a way to run a step's shell there as GitHub's runner does. */
export function job() {
  const cwd = testFolder();
  const temp = testFolder();
  symlinkSync(cliPath, join(temp, 'parsec-conformance'));
  const files = { GITHUB_OUTPUT: join(temp, 'output'), GITHUB_STEP_SUMMARY: join(temp, 'summary') };
  async function run(step, env = {}) {
    for (const path of Object.values(files)) writeFileSync(path, '');
    const { exitCode, all } = await execa(
      'bash',
      ['--noprofile', '--norc', '-eo', 'pipefail', '-c', step.run],
      {
        cwd,
        env: { ...files, RUNNER_TEMP: temp, PATH: `${temp}:${process.env.PATH}`, ...env },
        reject: false,
        all: true,
      },
    );
    const [output, summary] = Object.values(files).map((path) => readFileSync(path, 'utf8'));
    return { exitCode, log: all, output, summary };
  }
  return { cwd, run };
}

/** A step of an action, and the environment that the runner gives it for some inputs, or outputs of earlier steps. */
export function actionStep(action, stepId) {
  const step = load(`actions/${action}/action.yml`).runs.steps.find(({ id }) => id === stepId);
  const withInputs = (inputs) => ({
    GITHUB_ACTION_PATH: join(github, 'actions', action),
    ...Object.fromEntries(
      Object.entries(step.env).map(([name, value]) => [
        name,
        inputs[/(?:inputs|outputs)\.(\S+)/.exec(value)[1]] ?? '',
      ]),
    ),
  });
  return { step, withInputs };
}
