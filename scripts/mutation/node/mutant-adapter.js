// The Node adapter, with what it needs to run mutants.
import { openSync, readSync, writeSync } from 'node:fs';
import { Socket } from 'node:net';
import { dirname, resolve, sep } from 'node:path';
import { Calls } from '../../../packages/adapter-node/dist/calls.js';

// A mutant that ignores its endpoint must not reach a real Parsec service, and destroy somebody's keys.
const socketFolder = dirname(process.env.PARSEC_CONFORMANCE_CHANNEL ?? '') + sep;
const { connect } = Socket.prototype;
/** @this {Socket} @param {any[]} parameters */
Socket.prototype.connect = function (...parameters) {
  const [options] = parameters.flat();
  if (resolve(String(options?.path)).startsWith(socketFolder))
    return Reflect.apply(connect, this, parameters);
  return this.destroy(new Error('Mutants can reach only the mock.'));
};

// Files are opened now, because the adapter may become another user.
const { MUTATION_SWITCH_FILE = '', MUTATION_COVERAGE_FILE } = process.env;
const switchFile = openSync(MUTATION_SWITCH_FILE, 'r');

function activeMutant() {
  const id = Buffer.alloc(16);
  return id.toString('utf8', 0, readSync(switchFile, id, { position: 0 }));
}

/** @type {{ activeMutant: string, currentTestId?: string, mutantCoverage?: object }} */
const stryker = { activeMutant: activeMutant() };
Object.assign(globalThis, { __stryker__: stryker });

const { answer } = Calls.prototype;
/** @param {string} line */
Calls.prototype.answer = function (line) {
  stryker.activeMutant = activeMutant();
  // Coverage is kept by call id, which the test runner maps to cases.
  if (MUTATION_COVERAGE_FILE) stryker.currentTestId = String(JSON.parse(line).id);
  return answer.call(this, line);
};

if (MUTATION_COVERAGE_FILE) {
  const coverageFile = openSync(MUTATION_COVERAGE_FILE, 'w');
  process.on('exit', () => writeSync(coverageFile, JSON.stringify(stryker.mutantCoverage)));
}

await import('../../../packages/adapter-node/dist/main.js');
