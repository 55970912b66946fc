import { createHash } from 'node:crypto';
import type { ClientEntry, Results } from '@parsec-conformance/results';
import { groupBy } from '@parsec-conformance/support';
import verdanaWidths from 'anafanafo/data/verdana-11px-normal.json' with { type: 'json' };
import { createConsumer } from 'char-width-table-consumer';
import { type Content, displayed, markup } from './markup.js';
import type { Mark } from './model/marks.js';
import { describeFilter, headingOf } from './model/names.js';
import { describeTally, type Tally, tally } from './model/tally.js';

/** How every badge starts, by which one from an earlier run is told from a user's own file. */
export const badgeSignature = '<svg xmlns="http://www.w3.org/2000/svg" class="parsec-conformance"';

// Each is dark enough for white text.
const colours: Record<Mark, string> = {
  pass: '#14713a',
  partial: '#0d6080',
  unsupported: '#6a737d',
  known: '#9a6200',
  stale: '#6c31b8',
  fail: '#c01c28',
  error: '#c01c28',
  unavailable: '#6a737d',
};

const padding = 6;
const longestLabel = 40;

// Shields.io's widths for 11px Verdana. Its badge-maker would add 35 ms to every run, for fonts that are not used.
const verdana = createConsumer(verdanaWidths);

/** `textLength` fits the text to this width in whatever font is used. */
function textWidth(text: string): number {
  return Math.ceil(verdana.widthOf(text));
}

function half(text: string, start: number, colour: string): Content {
  const width = textWidth(text);
  return markup`<rect x="${start}" width="${width + 2 * padding}" height="20" fill="${colour}"/>
    <text x="${start + padding}" y="14" textLength="${width}" fill="#fff">${text}</text>`;
}

function statusOf({ crash }: ClientEntry, totals: Tally, { suite, shard }: Results): string {
  if (totals.total === 0) return 'unavailable';
  const failed = totals.counts.fail - totals.newlyUnsupported + totals.counts.known;
  return [
    `${totals.passed}/${totals.total} pass`,
    failed > 0 && `${failed} fail`,
    totals.newlyUnsupported > 0 && `${totals.newlyUnsupported} newly unsupported`,
    crash && 'crashes',
    totals.counts.error > 0 && `${totals.counts.error} not judged`,
    suite.filter ? `filtered from ${suite.filter.total}` : suite.file !== undefined && 'custom suite',
    shard && `shard ${shard.index}/${shard.count}`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** Green is for a client that passes the whole suite. */
function colourOf({ crash }: ClientEntry, { mark }: Tally, { suite, shard }: Results): string {
  if (crash) return colours.fail;
  return colours[mark === 'pass' && (suite.filter ?? shard) ? 'partial' : mark];
}

function badge(client: ClientEntry, totals: Tally, results: Results): string {
  const label = [...displayed(`Parsec ${headingOf(client).join(' ')}`.trim())]
    .slice(0, longestLabel)
    .join('');
  const status = statusOf(client, totals, results);
  const split = textWidth(label) + 2 * padding;
  const width = split + textWidth(status) + 2 * padding;
  const facts = [describeTally(totals), client.crash && 'crashes outside a call', describeFilter(results)];
  const title = `Parsec conformance of ${client.id}: ${totals.total === 0 ? status : facts.filter(Boolean).join('; ')}`;
  const rest = markup` width="${width}" height="20" role="img" aria-label="${title}">
    <title>${title}</title>
    <clipPath id="corners"><rect width="${width}" height="20" rx="3"/></clipPath>
    <g clip-path="url(#corners)" font-family="Verdana,DejaVu Sans,sans-serif" font-size="11">
      ${half(label, 0, '#444c56')}${half(status, split, colourOf(client, totals, results))}
    </g>
  </svg>`;
  return `${badgeSignature}${rest.source}\n`;
}

/** `rust-0.16.0.svg`. Any id but a plain release gets a hash, so that no two clients share a name. */
function fileNameOf({ id }: ClientEntry): string {
  if (/^[a-z]{1,20}(@[\da-z][\da-z.-]{0,60})?$/.test(id)) return `${id.replace('@', '-')}.svg`;
  const words = id.toLowerCase().match(/[a-z\d]+/g) ?? ['client'];
  return `${words.join('-').slice(0, 40)}_${createHash('sha256').update(id).digest('hex').slice(0, 8)}.svg`;
}

/** An SVG badge for each client, by file name. It counts the cases, not the workflows against real services. */
export function renderBadges(results: Results): Map<string, string> {
  const byClient = groupBy(results.results, ({ client }) => client);
  const clients = results.cases.length > 0 ? results.clients : [];
  return new Map(
    clients.map((client) => [
      fileNameOf(client),
      badge(client, tally(byClient.get(client.id) ?? []), results),
    ]),
  );
}
