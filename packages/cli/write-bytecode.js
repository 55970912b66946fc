// Compiles the bundle's chunks for src/code-cache.ts. It changes a V8 flag, so it has a process of its own.
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { bytecodePath, compileChunk } from './dist/code-cache.cjs';

const dist = join(import.meta.dirname, 'dist');
mkdirSync(dirname(bytecodePath('')), { recursive: true });
for (const chunk of readdirSync(dist).filter((name) => name.endsWith('.cjs'))) {
  // V8 would otherwise leave each function to be compiled when it is first called.
  setFlagsFromString('--no-lazy');
  const script = compileChunk(chunk);
  setFlagsFromString('--lazy');
  writeFileSync(bytecodePath(chunk), script.createCachedData());
}
