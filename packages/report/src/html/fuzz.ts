import type { FuzzFinding, FuzzRun, Results } from '@parsec-conformance/results';
import { plural } from '@parsec-conformance/support';
import { type Content, markup } from '../markup.js';
import {
  describeFuzzRun,
  describeReach,
  fuzzCommandOf,
  fuzzFindingsTitle,
  fuzzMarkOf,
} from '../model/fuzz.js';
import { notice } from './findings.js';
import { evidenceView } from './outcome.js';
import { chip, type Section, symbol } from './parts.js';

export function fuzzNotice({ fuzz = [] }: Results): Content {
  const items = fuzz.flatMap(({ client, findings, crash }) =>
    [...findings.map(({ title }) => title), ...(crash === undefined ? [] : [crash])].map(
      (title) => markup`<a href="#fuzz">${title}</a> <span class="quiet">${client}</span>`,
    ),
  );
  return notice('fail', fuzzFindingsTitle, items);
}

function findingView(finding: FuzzFinding): Content {
  const cases = finding.cases.map(
    ({ id, message, evidence, source }) => markup`<h3 class="id">${id}</h3>
      <p class="message">${message}</p>
      <pre>${source}</pre>
      ${evidence && evidenceView(evidence)}`,
  );
  return markup`<details class="cause finding">
    <summary>
      ${symbol('fail')}
      <span>${finding.title} <span class="quiet where">${describeReach(finding)}</span></span>
    </summary>
    ${cases}
  </details>`;
}

function runView(run: FuzzRun): Content {
  const { client, findings, known, problems, crash } = run;
  const knownFailures = known.reduce((sum, { failures }) => sum + failures, 0);
  const found = findings.length > 0 ? plural(findings.length, 'finding') : 'no finding';
  const listed =
    knownFailures > 0 && `; ${plural(knownFailures, 'failure')} with ${plural(known.length, 'known cause')}`;
  const notes = [...(crash === undefined ? [] : [crash]), ...problems];
  return markup`<div class="card">
    <h3>${chip(fuzzMarkOf(run), `${client}: ${found}`)}</h3>
    <p class="quiet">${describeFuzzRun(run)}${listed}</p>
    ${notes.map((note) => markup`<p class="message">${note}</p>`)}
    ${findings.length + notes.length > 0 && markup`<pre>${fuzzCommandOf(run)}</pre>`}
    ${findings.map(findingView)}
  </div>`;
}

export function fuzzSection({ fuzz = [] }: Results): Section | undefined {
  if (fuzz.length === 0) return undefined;
  return {
    id: 'fuzz',
    title: 'Generated cases',
    introduction:
      'A finding is a failure that no list explains, shrunk to a minimal case and confirmed on a fresh adapter.',
    body: fuzz.map(runView),
  };
}
