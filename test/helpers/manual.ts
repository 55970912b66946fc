import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { repository } from './cli.js';

export const guides = readdirSync(join(repository, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

export const pages = ['README.md', 'packages/client/README.md', ...guides];

const fencedBlock = /^```(\w*)\n([^]*?)^```$/gm;

export const readPage = (page: string) => readFileSync(join(repository, page), 'utf8');

export function blocksOf(page: string, language: string) {
  return [...readPage(page).matchAll(fencedBlock)]
    .filter(([, name]) => name === language)
    .map(([, , code]) => code);
}

export const proseOf = (page: string) => readPage(page).replace(fencedBlock, '');

/** The anchors that GitHub gives a page's headings. */
export function anchorsOf(page: string) {
  return [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w\- ]/g, '')
      .replaceAll(' ', '-'),
  );
}

/** The words of a shell line's first command, without quotes, leading variables or a leading npx. */
export function wordsOf(line: string) {
  const words = line.match(/(?:'[^']*'|"[^"]*"|\$\([^)]*\)|[^\s'"])+/g) ?? [];
  const end = words.findIndex((word) => /^(#|\||&|;|\d?>|<$)/.test(word));
  const command = end === -1 ? words : words.slice(0, end);
  const start = command.findIndex((word) => !/^(\w+=.*|npx|sudo)$/.test(word));
  return command.slice(start).map((word) => word.replace(/'([^']*)'|"([^"]*)"/g, '$1$2'));
}
