// A flag holds for the whole process, so the library sets none. V8 also ignores the bytecode of any chunk that is
// loaded later, so a command sets its flag once its imports are done.
import { setFlagsFromString } from 'node:v8';

/** Node waits for the optimizer of SQLite's WebAssembly before it exits, which doubles the time for a small store. */
export function deferWasmOptimizer(): void {
  setFlagsFromString('--wasm-tiering-budget=2000000000');
}

/** In a run of a few seconds the optimizer takes more CPU from the adapters than it saves. */
export function deferOptimizer(): void {
  setFlagsFromString('--no-turbofan');
  setTimeout(() => setFlagsFromString('--turbofan'), 5000).unref();
}
