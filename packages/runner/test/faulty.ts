import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { shellWord } from '@parsec-conformance/support';
import { cli, testFolder } from '../../../test/helpers/cli.js';

const adapter = fileURLToPath(new URL('adapters/faulty.js', import.meta.url));

export const faultyClient = (quirk = '') =>
  `exec:${shellWord(process.execPath)} ${shellWord(adapter)} ${quirk}`.trim();

/**
 * A folder with a suite for the faulty adapter. Each case is a key name, which picks the adapter's
 * behaviour, or an object with `key` and any fields of a case. Its id is t/<key> unless it says otherwise.
 */
export function faultySuite(cases: (string | object)[], folder = testFolder()) {
  const documents = cases.map((one) => {
    const { key, ...fields } = typeof one === 'string' ? { key: one } : one;
    const call = { operation: 'PsaDestroyKey', arguments: { key_name: key } };
    return JSON.stringify({ id: `t/${key}`, title: 'T', level: 'required', rule: 'R', call, ...fields });
  });
  writeFileSync(join(folder, 'cases.yaml'), documents.join('\n---\n'));
  writeFileSync(join(folder, 'suite.yaml'), 'sources: [cases.yaml]');
  return {
    folder,
    write: (name: string, text: string) => writeFileSync(join(folder, name), text),
    read: (name: string) => readFileSync(join(folder, name), 'utf8'),
    command: (command: string, args: string[] = [], options = {}) =>
      cli(
        [
          command,
          '--suite',
          'suite.yaml',
          ...(args.includes('--client') ? [] : ['--client', faultyClient()]),
          ...args,
        ],
        { cwd: folder, ...options },
      ),
  };
}

export const verdicts = (json: string) =>
  Object.fromEntries(JSON.parse(json).results.map((result) => [result.case.slice(2), result.verdict]));
