import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Results } from '@parsec-conformance/results';
import { shippedPath } from '@parsec-conformance/support';
import { type Content, Markup, markup } from '../markup.js';
import { kimGridsOf } from '../model/kim.js';
import { factsOf } from '../model/names.js';
import { problemsOf, summarise, type Summary } from '../model/problems.js';
import { casesSection } from './cases.js';
import { causesSection, notices, unavailableSection, versionsSection } from './findings.js';
import { fuzzNotice, fuzzSection } from './fuzz.js';
import { kimDisagreements, kimSection } from './kim.js';
import { chip, type Section, Templates } from './parts.js';
import { servicesSection } from './services.js';

const styleSheets = ['base', 'tables', 'findings', 'dialog'];

const readPart = (path: string): string => readFileSync(shippedPath('packages/report', path), 'utf8');

/** Only our own script and style run, and nothing is fetched, whatever text the results hold. */
function securityPolicy(script: string, style: string): string {
  const hash = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
  return [
    "default-src 'none'",
    `script-src ${hash(script)}`,
    `style-src ${hash(style)}`,
    "base-uri 'none'",
    "form-action 'none'",
    "require-trusted-types-for 'script'",
  ].join('; ');
}

function sectionView({ id, title, introduction, body }: Section): Content {
  return markup`<section aria-labelledby="${id}">
    <h2 id="${id}">${title}</h2>
    ${introduction && markup`<p class="quiet introduction">${introduction}</p>`}
    ${body}
  </section>`;
}

function command(name: string): Content {
  return markup`<div class="command" id="${name}-command">
    <code></code><button type="button" aria-label="Copy the ${name} command">Copy</button>
  </div>`;
}

const dialog = markup`<dialog aria-labelledby="dialog-title">
  <div class="dialog-head">
    <div><h2 id="dialog-title"></h2><p id="dialog-id" class="id"></p></div>
    <button type="button" id="close">Close</button>
  </div>
  <div class="dialog-body">
    <div id="about"></div>
    <div id="columns" role="group" aria-label="Other cells of this row"></div>
    <div id="outcome"></div>
    <div id="commands"><h3>Reproduce it</h3>${command('run')}${command('explain')}</div>
  </div>
</dialog>`;

function stateChip({ state, needsAction }: Summary, { suite, shard }: Results): Content {
  if (needsAction) return chip('fail', 'Needs attention');
  if (state !== 'fine') return chip('partial', 'Incomplete');
  return (suite.filter ?? shard) ? chip('partial', 'Partial run') : chip('pass', 'Nothing unexpected');
}

/** One page with everything in it, which works from a file and makes no request. */
export function renderHtml(results: Results): string {
  const templates = new Templates();
  const problems = problemsOf(results);
  const kimGrids = kimGridsOf(results.kimMatrix?.cells ?? []);
  const sections = [
    casesSection(results, templates),
    servicesSection(results, templates),
    unavailableSection(problems),
    fuzzSection(results),
    versionsSection(results),
    causesSection(problems),
    kimSection(kimGrids, templates),
  ].filter((section) => section !== undefined);
  const summary = summarise(results);
  const script = readPart('dist/page-script.js');
  const style = styleSheets.map((name) => readPart(`assets/${name}.css`)).join('');
  const page = markup`<!doctype html><html lang="en">
    <head>
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="${securityPolicy(script, style)}">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <title>Parsec conformance</title>
      <style>${new Markup(style)}</style>
    </head>
    <body>
      <header>
        <h1>Parsec conformance</h1>
        <nav aria-label="Sections">${sections.map(({ id, title }) => markup`<a href="#${id}">${title}</a>`)}</nav>
        <p class="summary"><strong>${stateChip(summary, results)}</strong> <span>${summary.text}</span></p>
        <p class="facts">${factsOf(results).map((fact) => markup`<span>${fact}</span>`)}</p>
      </header>
      <main>
        <noscript><p class="notice">Opening topics and cells needs JavaScript.</p></noscript>
        ${notices(problems, kimDisagreements(kimGrids))}
        ${fuzzNotice(results)}
        ${sections.map(sectionView)}
        ${dialog}
      </main>
      ${templates.elements}
      <script type="module">${new Markup(script)}</script>
    </body>
  </html>`;
  return `${page.source}\n`;
}
