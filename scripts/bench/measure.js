// What the benchmarks share. A figure is a median of runs that take turns, so that drift touches each side alike.
import { spawnSync } from 'node:child_process';
import { shippedPath } from '@parsec-conformance/support';

/** @typedef {{ seconds: number, megabytes: number }} Cost */

export const cliPath = shippedPath('packages/cli/bin/parsec-conformance.cjs');

// Loading certificates would add the same tens of milliseconds to both sides of a ratio, and so flatter it.
const plainEnvironment = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

const reportPeakMemory = `data:text/javascript,${encodeURIComponent(`
  import { writeSync } from 'node:fs';
  process.on('exit', () => writeSync(3, String(process.resourceUsage().maxRSS)));
`)}`;

/**
 * Runs Node to its end, which has to be exit code 0.
 * @param {string[]} args @param {{ withMemory?: boolean, env?: NodeJS.ProcessEnv, cwd?: string }} [options] @returns {Cost}
 */
export function costOfNode(args, { withMemory = false, env, cwd } = {}) {
  const start = performance.now();
  const { status, stderr, output } = spawnSync(
    process.execPath,
    withMemory ? ['--import', reportPeakMemory, ...args] : args,
    {
      stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
      encoding: 'utf8',
      cwd,
      env: { ...plainEnvironment, ...env },
    },
  );
  if (status !== 0) throw new Error(`node ${args.join(' ')} ended with ${status}:\n${stderr}`);
  return { seconds: (performance.now() - start) / 1000, megabytes: Number(output[3]) / 1024 };
}

/** @param {number[]} values @returns {number} */
export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? NaN;
}

/**
 * The median cost of each job, after one round that warms the caches.
 * @template {string} Name
 * @param {number} rounds @param {Record<Name, () => Cost>} jobs @returns {Record<Name, Cost>}
 */
export function sideBySide(rounds, jobs) {
  const names = /** @type {Name[]} */ (Object.keys(jobs));
  const [, ...measured] = Array.from({ length: rounds + 1 }, () => names.map((name) => jobs[name]()));
  /** @param {number} index @param {keyof Cost} measure @returns {number} */
  const middle = (index, measure) => median(measured.map((round) => round[index]?.[measure] ?? NaN));
  const costs = names.map((name, index) => [
    name,
    { seconds: middle(index, 'seconds'), megabytes: middle(index, 'megabytes') },
  ]);
  return Object.fromEntries(costs);
}

/**
 * Prints a figure beside its target. A miss makes the exit code 1.
 * @param {string} what @param {number} figure @param {{ atMost: number } | { atLeast: number }} target @param {string} detail
 * @returns {void}
 */
export function report(what, figure, target, detail) {
  const [met, goal] =
    'atMost' in target
      ? [figure <= target.atMost, `at most ${target.atMost}`]
      : [figure >= target.atLeast, `at least ${target.atLeast}`];
  console.log(`${met ? 'met   ' : 'MISSED'} ${what}: ${figure.toFixed(2)} (${goal}); ${detail}`);
  if (!met) process.exitCode = 1;
}
