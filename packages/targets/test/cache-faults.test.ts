// Whole runs that race, die or sleep while they build a service. A script stands in for cargo.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test, vi } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';

const longTimeout = { timeout: 120_000, interval: 50 };

// Like make, it takes an object file that exists for one that is finished.
const cargo = `
case $1 in
  --version) echo cargo 1.90.0 ;;
  info)
    crate="$CARGO_HOME/registry/src/test/parsec-service-\${3#*@}"
    mkdir -p "$crate" && touch "$crate/.cargo-ok" "$crate/Cargo.toml"
    echo 'package = []' > "$crate/Cargo.lock" ;;
  build)
    version=\${PWD##*-}
    object="$CARGO_TARGET_DIR/$version.o"
    mkdir -p "$CARGO_TARGET_DIR/debug"
    $CC --version || exit 1
    if [ ! -e "$object" ]; then
      : > "$object"
      echo "$version" >> "$MACHINE/compiled"
      while [ -e "$MACHINE/hold" ]; do sleep 0.05; done
      echo "$version" > "$object"
    fi
    [ -s "$object" ] || { echo undefined reference; exit 101; }
    cp "$object" "$CARGO_TARGET_DIR/debug/parsec"
    touch "$MACHINE/linked" ;;
esac`;

const script = `
  import { readFileSync } from 'node:fs';
  import { buildService } from '${new URL('../dist/services/build.js', import.meta.url)}';
  const interruption = new AbortController();
  process.once('SIGINT', () => interruption.abort(new Error('Interrupted.')));
  const release = { version: process.argv[1], authenticatorFeatures: [], lockUpdates: {} };
  const { bin } = await buildService(release, { progress: console.error, signal: interruption.signal });
  process.stdout.write(readFileSync(bin));`;

/** A machine with a cold cache, on which a build stops half-way until `letBuildsFinish`. */
function machine() {
  const folder = join(testFolder(), 'with spaces');
  const cache = join(folder, 'cache');
  mkdirSync(folder);
  writeFileSync(join(folder, 'hold'), '');
  writeFileSync(join(folder, 'cargo'), `#!/bin/sh\n${cargo}\n`, { mode: 0o755 });
  for (const tool of ['rustc', 'cc', 'clang', 'cmake', 'make', 'protoc', 'pkg-config']) {
    writeFileSync(join(folder, tool), '#!/bin/sh\necho 1.0\n', { mode: 0o755 });
  }
  const env = {
    PATH: `${folder}:${process.env.PATH}`,
    MACHINE: folder,
    CARGO_HOME: folder,
    PARSEC_CONFORMANCE_CACHE: cache,
  };
  const until = (name: string) => vi.waitUntil(() => existsSync(join(folder, name)), longTimeout);
  return {
    build(version: string) {
      const run = execa(process.execPath, ['--input-type=module', '-e', script, version], {
        env,
        reject: false,
      });
      onTestFinished(() => void run.kill('SIGKILL'));
      return run;
    },
    halfWay: () => until('compiled'),
    linked: () => until('linked'),
    letBuildsFinish: () => rmSync(join(folder, 'hold')),
    compiled: () => readFileSync(join(folder, 'compiled'), 'utf8').trim().split('\n'),
    entries: () => readdirSync(join(cache, 'builds')),
    /** In place of waiting for them to go stale. */
    ageLocks() {
      const names = readdirSync(cache, { recursive: true, encoding: 'utf8' });
      for (const name of names.filter((each) => each.endsWith('.lock'))) utimesSync(join(cache, name), 0, 0);
    },
  };
}

async function untilPrinted(run, text: string) {
  let printed = '';
  run.stderr.on('data', (chunk) => (printed += chunk));
  await vi.waitUntil(() => printed.includes(text), longTimeout);
}

test('runs at once on a cold cache build each release once, and each gets its own', longTimeout, async () => {
  const { build, halfWay, letBuildsFinish, compiled, entries } = machine();
  const first = build('1.5.0');
  await halfWay();
  const others = [build('1.5.0'), build('1.4.1')];
  await Promise.all(others.map((run) => untilPrinted(run, 'Waiting for another build')));
  letBuildsFinish();
  const runs = await Promise.all([first, ...others]);
  expect(runs.map(({ stdout }) => stdout)).toEqual(['1.5.0', '1.5.0', '1.4.1']);
  expect(compiled()).toEqual(['1.5.0', '1.4.1']);
  expect(entries()).toHaveLength(2);
});

test.for(['SIGKILL', 'SIGINT'] as const)(
  'after a build that %s interrupted, the next run succeeds and leaves nothing behind',
  longTimeout,
  async (signal) => {
    const { build, halfWay, letBuildsFinish, ageLocks, entries } = machine();
    const first = build('1.5.0');
    await halfWay();
    first.kill(signal);
    expect(await first).toMatchObject({ failed: true, stdout: '' });
    ageLocks();
    const second = build('1.5.0');
    await untilPrinted(second, 'Rebuilding from scratch');
    letBuildsFinish();
    expect(await second).toMatchObject({ failed: false, stdout: '1.5.0' });
    expect(entries()).toHaveLength(1);
  },
);

test(
  "a run that was suspended does not cache another release's program as its own",
  longTimeout,
  async () => {
    const { build, halfWay, linked, letBuildsFinish, ageLocks } = machine();
    const sleeper = build('1.5.0');
    await halfWay();
    sleeper.kill('SIGSTOP');
    letBuildsFinish();
    await linked();
    ageLocks();
    expect((await build('1.4.1')).stdout).toBe('1.4.1');
    sleeper.kill('SIGCONT');
    expect(await sleeper).toMatchObject({
      stdout: '',
      stderr: expect.stringContaining('Another run took over'),
    });
    expect((await build('1.5.0')).stdout).toBe('1.5.0');
  },
);
