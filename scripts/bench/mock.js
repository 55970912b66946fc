// parsec-mock as users run it, with its log on, against one client that sends one request a connection.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describeTest, formatTestFile } from '@parsec-conformance/cases';
import { encodeRequest, encodeResponse } from '@parsec-conformance/codec';
import { makeScratchFolder, shippedPath } from '@parsec-conformance/support';
import { median, report } from './measure.js';
import { measureFirstAnswer } from './mock/first-answer.js';
import { launch } from './mock/server.js';

/**
 * @typedef {import('./mock/server.js').Frames} Frames
 * @typedef {import('./mock/server.js').Server} Server
 * @typedef {{ perSecond: number, cpuMicroseconds: number }} Rate
 */

// What upstream's Python mock took to load 1,000 files on the machine of docs/performance.md.
const upstreamReadySeconds = 5.6;
const rounds = 9;
const requestsPerRound = 10_000;

const scratch = makeScratchFolder();
const response = encodeResponse({ operation: 'PsaExportKey', provider: 1, body: { data: 'ab'.repeat(32) } });
let launches = 0;

/** @param {number} count @returns {{ folder: string, exchanges: Frames[] }} */
function writeTests(count) {
  const folder = join(scratch.path, `tests-${count}`);
  mkdirSync(folder);
  const exchanges = Array.from({ length: count }, (_, index) => {
    const key_name = `key-${String(index).padStart(5, '0')}`;
    const auth = /** @type {const} */ ({ type: 'direct', application: 'bench' });
    const request = encodeRequest({ operation: 'PsaExportKey', provider: 1, auth, body: { key_name } });
    const test = describeTest(key_name, 'Exports a key', { request, response });
    writeFileSync(join(folder, `${key_name}.test.yaml`), formatTestFile(test));
    return { request, response };
  });
  return { folder, exchanges };
}

/** @param {string} folder @param {string[]} more @returns {Promise<Server>} */
function launchMock(folder, ...more) {
  const socket = join(scratch.path, `${(launches += 1)}.sock`);
  const args = ['--test-folder', folder, '--parsec-socket', socket, ...more];
  return launch(shippedPath('packages/cli/bin/parsec-mock.cjs'), args, socket);
}

/** @returns {Promise<Server>} */
function launchBare() {
  const socket = join(scratch.path, 'bare.sock');
  const script = fileURLToPath(new URL('mock/bare-server.js', import.meta.url));
  return launch(script, [socket, response.toString('hex')], socket);
}

/** @param {Server} server @param {Frames[]} exchanges @returns {Promise<Rate>} */
async function rateOf(server, exchanges) {
  const before = await server.usage();
  const start = performance.now();
  await server.ask(exchanges, requestsPerRound);
  const seconds = (performance.now() - start) / 1000;
  const cpuSeconds = (await server.usage()).cpuSeconds - before.cpuSeconds;
  return { perSecond: requestsPerRound / seconds, cpuMicroseconds: (cpuSeconds * 1e6) / requestsPerRound };
}

/** @param {Rate[]} rates @returns {string} */
function describeRates(rates) {
  const perSecond = median(rates.map((rate) => rate.perSecond));
  const cpu = median(rates.map((rate) => rate.cpuMicroseconds));
  return `${perSecond.toFixed(0)} a second (${cpu.toFixed(0)} µs of server CPU each)`;
}

/** @param {string} what @param {Rate[]} rates @param {Rate[]} others @param {number} atLeast @returns {void} */
function reportRatio(what, rates, others, atLeast) {
  const ratios = rates.map((rate, round) => rate.perSecond / (others[round]?.perSecond ?? NaN));
  report(what, median(ratios), { atLeast }, `${describeRates(rates)} against ${describeRates(others)}`);
}

/** @param {ReturnType<typeof writeTests>} few @returns {Promise<void>} */
async function measureRates(few) {
  const many = writeTests(10_000);
  /** @param {Server} server @param {Frames[]} exchanges */
  const side = (server, exchanges) => ({ server, exchanges, rates: /** @type {Rate[]} */ ([]) });
  const bare = side(await launchBare(), few.exchanges);
  const small = side(await launchMock(few.folder), few.exchanges);
  const large = side(await launchMock(many.folder), many.exchanges);
  const sides = [bare, small, large];
  for (const { server, exchanges } of sides) await server.ask(exchanges, requestsPerRound);
  for (let round = 0; round < rounds; round += 1) {
    for (const { server, exchanges, rates } of sides) rates.push(await rateOf(server, exchanges));
  }
  for (const { server } of sides) await server.stop();
  reportRatio('rate over a bare net server', small.rates, bare.rates, 1);
  // "No slower", less the noise between two runs of one server.
  reportRatio('rate with 10,000 tests over 10', large.rates, small.rates, 0.95);
}

/** @param {string} folder @param {Frames[]} exchanges @returns {Promise<void>} */
async function measureReadiness(folder, exchanges) {
  const starts = [];
  for (let round = 0; round < rounds; round += 1) {
    const start = performance.now();
    // With this option, nothing is answered until every file is loaded and checked.
    const server = await launchMock(folder, '--mode', 'hashbag');
    await server.ask(exchanges, 1);
    starts.push({ seconds: (performance.now() - start) / 1000, cpu: (await server.usage()).cpuSeconds });
    await server.stop();
  }
  const seconds = median(starts.map((start) => start.seconds));
  const cpu = median(starts.map((start) => start.cpu));
  const detail = `${seconds.toFixed(2)} s (${cpu.toFixed(2)} s of CPU) against a recorded ${upstreamReadySeconds} s`;
  report(
    "time to ready on 1,000 files over upstream's",
    seconds / upstreamReadySeconds,
    { atMost: 0.2 },
    detail,
  );
}

/** @param {string} folder @param {Frames[]} exchanges @returns {Promise<void>} */
async function measureMemory(folder, exchanges) {
  const server = await launchMock(folder);
  await server.ask(exchanges, 20_000);
  const before = await server.usage({ collect: true });
  await server.ask(exchanges, 200_000);
  const after = await server.usage({ collect: true });
  await server.stop();
  /** @param {'liveBytes' | 'residentBytes'} measure @returns {string} */
  const change = (measure) =>
    [before, after].map((usage) => (usage[measure] / 2 ** 20).toFixed(1)).join(' to ');
  const detail = `live ${change('liveBytes')} MiB, resident ${change('residentBytes')} MiB`;
  report(
    'live memory after 200,000 requests over before',
    after.liveBytes / before.liveBytes,
    { atMost: 1.05 },
    detail,
  );
}

try {
  const few = writeTests(10);
  await measureFirstAnswer(
    few.folder,
    /** @type {Frames} */ (few.exchanges[0]),
    join(scratch.path, 'first.sock'),
  );
  await measureRates(few);
  const { folder, exchanges } = writeTests(1000);
  await measureReadiness(folder, exchanges);
  await measureMemory(folder, exchanges);
} finally {
  scratch.remove();
}
