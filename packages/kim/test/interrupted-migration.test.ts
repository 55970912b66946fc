// Stops a migration at each kind of step that changes the disk. The folder has to be whole, or absent.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { cli, cliPath, testFolder } from '../../../test/helpers/cli.js';
import { migrateStore } from '../src/index.js';
import { Device, hashTree, oldFormat } from './device.js';

const failingDisk = new URL('failing-disk.js', import.meta.url).href;
const oldDevice = () => new Device().key('a', { file: oldFormat }).key('b', { file: oldFormat });

function migrateArguments(device, out) {
  return ['kim', 'migrate', '--config', device.configPath, '--from', '0.6.0', '--to', '1.5.0', '--out', out];
}

async function migrateWith(device, fault) {
  const parent = testFolder();
  const out = join(parent, 'new');
  const env = { ...fault, NODE_OPTIONS: `--import=${failingDisk}`, TMPDIR: testFolder() };
  return { ...(await cli(migrateArguments(device, out), { env })), parent, out };
}

const contentOf = (folder) => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name))]);

/** An undisturbed run: what it makes, and the first step of each stretch of like steps. */
async function rehearse(device) {
  const { exitCode, stderr, out } = await migrateWith(device, {});
  expect(exitCode).toBe(0);
  const names = stderr.split('\n');
  const steps = names.flatMap((name, step) => (name === names[step - 1] ? [] : [step]));
  return { whole: contentOf(out), steps, rename: names.indexOf('renameSync') };
}

test('SIGKILL leaves the whole folder or none, and the next run clears the draft away', async () => {
  const device = oldDevice();
  const before = hashTree(device.folder);
  const { whole, steps, rename } = await rehearse(device);
  expect(steps.at(-1)).toBeGreaterThan(rename);
  for (const step of steps) {
    const { signal, parent, out } = await migrateWith(device, { FAULT: 'kill', STEP: String(step) });
    expect([signal, existsSync(out)], `step ${step}`).toEqual(['SIGKILL', step > rename]);
    if (!existsSync(out))
      await migrateStore({ configPath: device.configPath, from: '0.6.0', to: '1.5.0', out });
    expect(contentOf(out)).toEqual(whole);
    expect(readdirSync(parent)).toEqual(['new']);
  }
  expect(hashTree(device.folder)).toBe(before);
}, 600_000);

test('a disk that fills up is named as the cause, and nothing is left on it', async () => {
  const device = oldDevice();
  for (const step of (await rehearse(device)).steps) {
    const { exitCode, stdout, stderr, parent } = await migrateWith(device, {
      FAULT: 'full',
      STEP: String(step),
    });
    expect({ exitCode, stdout, left: readdirSync(parent) }, `step ${step}`).toEqual({
      exitCode: 2,
      stdout: '',
      left: [],
    });
    expect(stderr).toMatch(/disk (is|may be) full/);
  }
}, 600_000);

test('so is a limit that the kernel enforces', async () => {
  const parent = testFolder();
  const command = [process.execPath, cliPath, ...migrateArguments(oldDevice(), join(parent, 'new'))];
  const limited = ['-c', 'ulimit -f 8; exec "$@"', 'sh', ...command];
  const { exitCode, stderr } = await execa('sh', limited, { reject: false });
  expect([exitCode, readdirSync(parent)]).toEqual([2, []]);
  expect(stderr).toContain('The disk may be full');
});

test('a disk that silently stores other bytes is found out by reading back', async () => {
  const { exitCode, stderr, parent } = await migrateWith(oldDevice(), { FAULT: 'corrupt', STEP: '0' });
  expect([exitCode, readdirSync(parent)]).toEqual([2, []]);
  expect(stderr).toContain('does not read back as it was written');
});
