// Reads the bytes of generated test files without a YAML parser, which takes longer to load than Node does to start.
// If the full loader accepts a folder that this one reads, both give the same reply to each of these requests.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

const maxFileBytes = 64 * 1024;
const testDataBlock = /(?:^|\n)test_data:\n((?: {2}(?:request|response)(?:_hex)?: (['"]?)[\w+/=]*\2\n)+)$/;
// What could change the reply or the matching: a second document, a delivery, a wildcard, or any of them disguised.
const needsFullLoader = /^(?:---|\.\.\.)|delivery|\bmatch\b|[\\!*\r\0]/m;

function readPlainTest(path: string): [request: string, response: Buffer] | undefined {
  const stats = statSync(path);
  const text = stats.isFile() && stats.size <= maxFileBytes ? readFileSync(path, 'latin1') : '';
  const block = testDataBlock.exec(text)?.[1];
  if (!block || needsFullLoader.test(text)) return undefined;
  const [request, response] = [/ request: ['"]?(EKfA[\w+/=]*)/, / response: ['"]?([\w+/=]*)/].map(
    (field) => field.exec(block)?.[1],
  );
  if (request === undefined || !response) return undefined;
  return [Buffer.from(request, 'base64').toString('latin1'), Buffer.from(response, 'base64')];
}

/** Responses by their requests in Latin-1, or nothing unless every YAML file in the folder is a plain test file. */
export function readPlainTests(folder: string): Map<string, Buffer> | undefined {
  const responses = new Map<string, Buffer>();
  try {
    for (const name of readdirSync(folder).sort()) {
      if (!/^[^.].*\.ya?ml$/is.test(name)) continue;
      const test = readPlainTest(join(folder, name));
      if (!test) return undefined;
      responses.set(...test);
    }
  } catch {
    // The full loader explains what is wrong.
    return undefined;
  }
  return responses;
}
