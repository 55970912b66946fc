// npm run bench [-- NAME...]. Each runs in a process of its own. Exits 1 if a target is missed.
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';

const usual = ['help', 'start-up', 'matrix', 'scale', 'mock', 'kim', 'fuzz'];
const benchmarks = [...usual, 'set-up', 'steady', 'gate-cache'];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : usual;
const unknown = chosen.find((name) => !benchmarks.includes(name));
if (unknown !== undefined) {
  console.error(`error: there is no benchmark "${unknown}". Choose from ${benchmarks.join(', ')}.`);
  process.exit(2);
}

console.log(`Node ${process.version} on ${cpus().length} cores of ${cpus()[0]?.model}`);
for (const name of chosen) {
  console.log(`\n${name}`);
  const script = fileURLToPath(new URL(`${name}.js`, import.meta.url));
  if (spawnSync(process.execPath, [script], { stdio: 'inherit' }).status !== 0) process.exitCode = 1;
}
