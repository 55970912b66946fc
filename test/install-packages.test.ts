// The real apt, simulating, on a package list and a database of our own.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, it } from 'vitest';
import { repository, testFolder } from './helpers/cli.js';
import { lacks } from './helpers/needs.js';

const script = join(repository, '.ci/install-packages');
const relations = {
  'docker.io': 'Depends: containerd (>= 1), runc (>= 1)\nConflicts: docker-ce\n',
  'docker-ce': 'Depends: containerd.io\nConflicts: docker.io\n',
  'containerd.io': 'Provides: containerd, runc\nConflicts: containerd, runc\nReplaces: containerd, runc\n',
  'busybox-static': 'Conflicts: busybox\nReplaces: busybox\n',
};
const programs = { 'docker-ce': 'dockerd', 'containerd.io': 'runc', 'busybox-static': 'busybox' };
const entry = (name, rest) =>
  `Package: ${name}\nVersion: 1\nArchitecture: all\nMaintainer: none\nDescription: none\n${relations[name] ?? ''}${rest}\n\n`;

/** Runs the script on a machine that has only these packages, and returns what apt would do. */
async function installBeside(installed: string[], ...args: string[]) {
  const root = testFolder();
  const write = (path, text) => writeFileSync(join(root, path), text, { mode: 0o755 });
  const find = async (program) => (await execa('sh', ['-c', `command -v ${program}`])).stdout;
  for (const folder of ['bin', 'empty', 'lists/partial']) mkdirSync(join(root, folder), { recursive: true });

  // Every word of the script is a package on offer.
  const offered = new Set([
    'containerd',
    ...readFileSync(script, 'utf8').match(/\b[a-z][a-z\d.-]*[a-z\d]\b/g),
  ]);
  for (const name of Object.keys(programs)) offered.delete(name);
  write('Packages', [...offered].map((name) => entry(name, `Filename: ${name}.deb\nSize: 1`)).join(''));
  write('status', installed.map((name) => entry(name, 'Status: install ok installed')).join(''));
  write('sources.list', `deb [trusted=yes] file:${root} ./\n`);
  write(
    'apt.conf',
    `Dir "${root}"; Dir::Etc "${root}"; Dir::Etc::parts "empty"; Dir::Etc::sourceparts "empty"; Dir::Cache "${root}";
     Dir::Etc::main "none"; Dir::State "${root}"; Dir::State::status "${root}/status"; Dir::Log "${root}";
     Dir::Bin::methods "/usr/lib/apt/methods"; APT::Sandbox::User "root";`,
  );
  const apt = `PATH='${process.env.PATH}' apt-get`;
  write('plan', '');
  write(
    'bin/apt-get',
    `#!/bin/sh\nif [ "$1" = update ]; then ${apt} "$@"; else ${apt} --simulate "$@" >'${root}/plan'; fi\n`,
  );
  symlinkSync(await find('dpkg-query'), join(root, 'bin/dpkg-query'));
  for (const name of installed) write(`bin/${programs[name]}`, '');

  const env = {
    PATH: join(root, 'bin'),
    APT_CONFIG: join(root, 'apt.conf'),
    DPKG_ADMINDIR: root,
    LC_ALL: 'C',
  };
  const { exitCode, stderr } = await execa(await find('bash'), [script, ...args], { env, reject: false });
  const plan = readFileSync(join(root, 'plan'), 'utf8');
  const named = (verb) => [...plan.matchAll(new RegExp(`^${verb} (\\S+)`, 'gm'))].map(([, name]) => name);
  return { exitCode, stderr, added: named('Inst'), removed: named('Remv') };
}

describe.skipIf(lacks('apt-get'))('.ci/install-packages', () => {
  const engines = ['docker.io', 'runc', 'busybox'];

  it('gives a new machine both engines, unless only services are wanted', async () => {
    expect((await installBeside([])).added).toEqual(expect.arrayContaining([...engines, 'podman', 'swtpm']));
    const { added } = await installBeside([], '--services');
    expect([added.includes('swtpm'), added.includes('podman')]).toEqual([true, false]);
  });

  it("uses Docker CE and Ubuntu's BusyBox where they are installed", async () => {
    const run = await installBeside(['docker-ce', 'containerd.io', 'busybox-static']);
    expect(run, run.stderr).toMatchObject({
      exitCode: 0,
      added: expect.arrayContaining(['podman']),
      removed: [],
    });
    expect(run.added.filter((name) => engines.includes(name))).toEqual([]);
  });

  it('stops rather than remove a package', async () => {
    expect(await installBeside(['containerd.io'])).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/remove is disabled[^]*Nothing was removed/),
      removed: [],
    });
  });
});
