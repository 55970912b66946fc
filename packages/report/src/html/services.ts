import type { Results } from '@parsec-conformance/results';
import { type Content, markup } from '../markup.js';
import { runArgumentsFor } from '../model/commands.js';
import { serviceRowsOf } from '../model/matrix.js';
import { subjectOf } from '../model/subject.js';
import { tally } from '../model/tally.js';
import { clientTable } from './client-table.js';
import type { Section, Templates } from './parts.js';

function about(service: string): Content {
  return markup`<p class="facts"><span>workflow</span><span>against the real service ${service}</span></p>`;
}

export function servicesSection(results: Results, templates: Templates): Section | undefined {
  const workflows = results.serviceMatrix?.workflows ?? [];
  const groups = serviceRowsOf(results).map(({ service, results: byClient }) => ({
    name: `service ${service.id}`,
    note: service.state === 'ran' ? String(workflows.length) : 'unavailable',
    tallies: byClient.map(tally),
    rows: workflows.map(({ id, title }) => ({
      key: subjectOf({ case: id, service: service.id }),
      id,
      title,
      about: about(service.id),
      runArguments: runArgumentsFor({ case: id, service: service.id }, results),
      results: byClient.map((cells) => cells.find(({ workflow }) => workflow === id)),
    })),
  }));
  if (groups.length === 0) return undefined;
  const table = { id: 'service-table', label: 'Service releases by client', corner: 'Release', totals: [] };
  return {
    id: 'services',
    title: 'Real services',
    introduction: 'Each client runs end-to-end workflows against each release of the Parsec service.',
    body: clientTable({ ...table, clients: results.clients, groups }, templates),
  };
}
