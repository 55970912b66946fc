// Turns proto/ into a module inside each package that needs it, so that neither reads files at run time.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import protobuf from 'protobufjs';

const protoFolder = new URL('../proto/', import.meta.url);
const files = readdirSync(protoFolder)
  .filter((name) => name.endsWith('.proto'))
  .sort()
  .map((name) => fileURLToPath(new URL(name, protoFolder)));

const root = new protobuf.Root().loadSync(files, { keepCase: true });
root.resolveAll();
const source = `// Generated from proto/ by scripts/compile-proto.js.
export const descriptor: object = ${JSON.stringify(root.toJSON())};
`;

const chosen = process.argv.slice(2);
for (const project of chosen.length > 0 ? chosen : ['codec', 'client']) {
  const target = new URL(`../packages/${project}/src/proto.generated.ts`, import.meta.url);
  // An untouched file keeps incremental builds incremental.
  if (!existsSync(target) || readFileSync(target, 'utf8') !== source) writeFileSync(target, source);
}
