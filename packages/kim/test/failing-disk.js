// Loaded with --import. FAULT is "kill", "full" or "corrupt", and strikes the STEPth change to the disk.
// With no STEP it prints the name of each change.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const changes = ['mkdtempSync', 'writeSync', 'writeFileSync', 'copyFileSync', 'fsyncSync', 'renameSync'];
const { FAULT, STEP } = process.env;
const { writeSync } = fs;
let step = 0;

/** @param {string} name @param {unknown[]} args @returns {void} */
function strike(name, args) {
  if (STEP === undefined) writeSync(2, `${name}\n`);
  if (STEP === undefined || step++ < Number(STEP)) return;
  if (FAULT === 'kill') process.kill(process.pid, 'SIGKILL');
  // A disk that has filled up stays full.
  if (FAULT === 'full') throw Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
  if (args[1] instanceof Uint8Array) args[1] = args[1].map((byte) => (byte === 7 ? 6 : byte));
}

for (const name of changes) {
  const original = Reflect.get(fs, name);
  Reflect.set(fs, name, (/** @type {unknown[]} */ ...args) => {
    const isPrinting = args[0] === 1 || args[0] === 2;
    if (!isPrinting) strike(name, args);
    return original(...args);
  });
}
syncBuiltinESMExports();
