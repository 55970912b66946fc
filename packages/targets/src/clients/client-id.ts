import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { didYouMean, UserError } from '@parsec-conformance/support';

/** A published release, or the absolute path of a source folder. */
export type ClientSource = { version: string } | { folder: string };

export type ClientId =
  | { language: 'rust' | 'go'; source: ClientSource }
  | { language: 'node'; folder: string | undefined }
  | { language: 'exec'; command: string };

const forms =
  'A client is rust@0.16.0, go@<version or commit>, node, a source folder such as rust@./path, or exec:<command>.';
const languages = ['rust', 'go', 'node'];
const release = String.raw`(0|[1-9]\d*)\.(0|[1-9]\d*)\.(0|[1-9]\d*)(-[0-9A-Za-z.-]+)?`;

// Only names that always mean the same code: a cached build of "latest" would go stale unseen.
const versionPatterns = {
  rust: new RegExp(`^${release}$`),
  go: new RegExp(`^(v${release}|[0-9a-f]{7,40})$`),
};
const versionForms = {
  rust: 'a whole version, as in rust@0.16.0',
  go: 'a module version or a commit, as in go@f0a77d2',
};

function folderOf(text: string): string | undefined {
  // A shell leaves ~ alone in the middle of a word.
  if (text.startsWith('~/')) return join(homedir(), text.slice(2));
  return /^(\/|\.\.?(\/|$))/.test(text) ? resolve(text) : undefined;
}

/** Reads a client id without touching the disk. A relative folder is taken from the working directory. */
export function parseClientId(id: string): ClientId {
  const refuse = (remedy: string): UserError => new UserError(`"${id}" is not a client id.`, { remedy });
  if (id.includes('\0')) throw refuse(forms);
  if (id.startsWith('exec:')) {
    const command = id.slice('exec:'.length).trim();
    if (command === '') throw refuse("Put the adapter's command after it, as in 'exec:python3 adapter.py'.");
    return { language: 'exec', command };
  }
  if (id === 'node') return { language: 'node', folder: undefined };

  const [language = '', ...rest] = id.split('@');
  const text = rest.join('@');
  if (language !== 'rust' && language !== 'go' && language !== 'node') {
    const isTypo = /^[a-z]{2,6}$/i.test(language) && language !== 'exec';
    throw refuse(isTypo ? `${didYouMean(language.toLowerCase(), languages)} ${forms}` : forms);
  }
  const folder = folderOf(text);
  if (folder !== undefined)
    return language === 'node' ? { language, folder } : { language, source: { folder } };
  if (language === 'node') throw refuse('Give "node" alone for our client, or a folder, as in node@./path.');
  if (versionPatterns[language].test(text)) return { language, source: { version: text } };
  throw refuse(`After "${language}@" give ${versionForms[language]}; or a folder, as in ${language}@./path.`);
}
