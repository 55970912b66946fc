import type { Results } from '@parsec-conformance/results';
import { groupBy, plural } from '@parsec-conformance/support';
import { type Content, markup } from '../markup.js';
import { type ChangeKind, type VersionChange, type VersionStep, versionStepsOf } from '../model/history.js';
import type { Mark } from '../model/marks.js';
import { listClients } from '../model/names.js';
import { crashesTitle, type Problem, type Problems } from '../model/problems.js';
import { cellLink, chip, type Section, symbol } from './parts.js';

// A longer list would push the matrix off the first screen, so it starts closed.
const longestOpenList = 5;

export function notice(mark: Mark, title: string, items: Content[], count: number = items.length): Content {
  return (
    items.length > 0 &&
    markup`<details class="notice"${items.length <= longestOpenList && markup` open`}>
      <summary>${chip(mark, `${title} (${count})`)}</summary>
      <ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>
    </details>`
  );
}

const links = (cells: [subject: string, client: string][]): Content =>
  markup`<ul class="links">${cells.map(([subject, client]) => markup`<li>${cellLink(subject, client)}</li>`)}</ul>`;

function problemItem({ subject, clients, message, similar }: Problem): Content {
  const client = clients[0]!;
  const others = links(similar.map((other) => [other, client]));
  return markup`${cellLink(subject, client)} <span class="quiet">${listClients(clients)}</span>
    <p>${message}</p>
    ${similar.length > 0 && markup`<details><summary>${similar.length} more like it</summary>${others}</details>`}`;
}

/** What a reader must act on, above everything else. */
export function notices({ urgent, crashes }: Problems, kimItems: Content[]): Content {
  return [
    notice(
      'fail',
      crashesTitle,
      crashes.map(
        ({ client, message, output }) =>
          markup`${client}<p>${message}</p>${output && markup`<pre>${output}</pre>`}`,
      ),
    ),
    urgent.map(({ mark, title, count, problems }) => notice(mark, title, problems.map(problemItem), count)),
    notice('fail', 'KIM cells that contradict the prediction', kimItems),
  ];
}

export function unavailableSection({ unavailable }: Problems): Section | undefined {
  if (unavailable.length === 0) return undefined;
  const items = unavailable.map(
    ({ names, reason, remedy }) => markup`<div class="card">
      <h3>${chip('unavailable', listClients(names))}</h3>
      <p class="message">${reason}</p>
      ${remedy && markup`<pre>${remedy}</pre>`}
    </div>`,
  );
  return {
    id: 'unavailable',
    title: 'Unavailable',
    introduction: 'Nothing is known about these.',
    body: items,
  };
}

export function causesSection({ causes }: Problems): Section | undefined {
  if (causes.length === 0) return undefined;
  const items = causes.map(
    ({ cause, clients, subjects }) => markup`<details class="cause">
      <summary>
        ${symbol('known')}
        <span>${cause} <span class="quiet where">${listClients(clients)} · ${plural(subjects.size, 'case')}</span></span>
      </summary>
      ${links([...subjects])}
    </details>`,
  );
  return { id: 'causes', title: 'Known failures', body: markup`<div class="causes">${items}</div>` };
}

const changeMarks: Record<ChangeKind, Mark> = {
  Fixed: 'pass',
  Regressed: 'fail',
  'Fails differently': 'known',
  Added: 'pass',
  'Added, but fails': 'fail',
  Dropped: 'unsupported',
};

function changeList(kind: ChangeKind, changes: VersionChange[], client: string): Content {
  const byCause = [...groupBy(changes, ({ cause }) => cause)].map(([cause, members]) => [
    cause && markup`<p>${cause}</p>`,
    links(members.map(({ subject }) => [subject, client])),
  ]);
  return markup`<details>
    <summary>${chip(changeMarks[kind], `${kind}: ${plural(changes.length, 'case')}`)}</summary>
    ${byCause}
  </details>`;
}

function stepView({ from, to, changes }: VersionStep): Content {
  const lists = [...changes].map(([kind, members]) => changeList(kind, members, to.id));
  return markup`<div class="step">
    <h3>${to.id} <span class="quiet where">since ${from.id}</span></h3>
    <div>${lists.length > 0 ? lists : markup`<p class="quiet">No fixes or regressions.</p>`}</div>
  </div>`;
}

export function versionsSection(results: Results): Section | undefined {
  const steps = versionStepsOf(results);
  if (steps.length === 0) return undefined;
  return {
    id: 'versions',
    title: 'Versions',
    introduction: 'The fixes and regressions in each version.',
    body: markup`<div class="steps">${steps.toReversed().map(stepView)}</div>`,
  };
}
