import { setFlagsFromString } from 'node:v8';

/**
 * Has V8 optimize SQLite's WebAssembly only in a long run. Node waits for that compiler before it exits, which
 * doubles the time for a small store. The flag holds for the whole process, so the library leaves it alone.
 */
export function tuneSqlite(): void {
  setFlagsFromString('--wasm-tiering-budget=2000000000');
}
