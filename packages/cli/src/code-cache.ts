// Loads the bundle's chunks with the bytecode that the build compiled for them, which saves a quarter of a small
// command's time. module.enableCompileCache needs Node 22, and would have every command write files.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Script } from 'node:vm';

type ModuleFunction = (
  exports: object,
  require: (id: string) => unknown,
  module: object,
  file: string,
  folder: string,
) => void;

const folder = import.meta.dirname;
const requireFromNode = createRequire(import.meta.filename);
const modules = new Map<string, { exports: object }>();

/** V8 matches bytecode to its source by length alone, so the build replaces the two together. */
export function bytecodePath(chunk: string): string {
  return join(folder, 'bytecode', `${process.version}-${process.arch}`, `${chunk}.bin`);
}

/** V8 ignores bytecode that was made with other flags. */
export function compileChunk(chunk: string, bytecode?: Buffer): Script {
  const filename = join(folder, chunk);
  const source = `(function (exports, require, module, __filename, __dirname) {${readFileSync(filename, 'utf8')}\n})`;
  return new Script(source, { filename, cachedData: bytecode });
}

function readBytecode(chunk: string): Buffer | undefined {
  try {
    return readFileSync(bytecodePath(chunk));
  } catch {
    // An installed package has none, and nor has a build for another release of Node.
    return undefined;
  }
}

/** `require`, as seen from the bundle's folder. */
export function requireChunk(id: string): unknown {
  if (!id.startsWith('./')) return requireFromNode(id);
  let module = modules.get(id);
  if (!module) {
    const run = compileChunk(id, readBytecode(id)).runInThisContext() as ModuleFunction;
    modules.set(id, (module = { exports: {} }));
    try {
      run(module.exports, requireChunk, module, join(folder, id), folder);
    } catch (error) {
      modules.delete(id);
      throw error;
    }
  }
  return module.exports;
}
