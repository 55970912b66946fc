import {
  type CaseResult,
  type Evidence,
  failurePinOf,
  type ResultStatus,
  resultStatusOf,
  unlistedKindOf,
} from '@parsec-conformance/results';
import { type Content, type Markup, markup } from '../markup.js';
import { describeMismatch, describeSubstitutes, labelOf } from '../model/explanation.js';
import { bytesOf, differingBytes, hexDump } from './bytes.js';
import { fieldTree } from './fields.js';
import { chip } from './parts.js';

const meanings: Record<ResultStatus, string> = {
  pass: 'The client did what the rule asks.',
  unsupported: 'The client’s API cannot express this call.',
  known: 'This is a known bug in the client.',
  stale: 'The known-failures list is out of date. Remove this case from it.',
  fail: 'This is a bug in the client, and it is not listed.',
  error: 'The runner or the adapter failed. This says nothing about the client.',
};

function meaningOf(result: Omit<CaseResult, 'client' | 'case'>): string {
  if (unlistedKindOf(result) === 'unsupported')
    return 'The client’s API cannot express this call, and the list does not say so.';
  const isUnexplained = result.listed !== undefined && result.knownFailure === undefined;
  return (isUnexplained && describeMismatch(result)) || meanings[resultStatusOf(result)];
}

function fact(name: string, text: string | undefined): Content {
  return text && markup`<p><strong>${name}:</strong> <span data-searched>${text}</span></p>`;
}

function differenceTable({ differences }: Evidence): Content {
  const rows = differences.map(
    ({ path, expected, actual }) =>
      markup`<tr><th scope="row">${path}</th><td>${expected}</td><td>${actual}</td></tr>`,
  );
  return (
    rows.length > 0 &&
    markup`<h3>What differs</h3>
      <table class="differences">
        <thead><tr><th scope="col">Field</th><th scope="col">Expected</th><th scope="col">Actual</th></tr></thead>
        <tbody>${rows}</tbody>
      </table>`
  );
}

function sideBySide(title: string, [expected, actual]: Content[], note?: string): Content {
  const side = (name: string, content: Content): Content =>
    markup`<div><h4>${name}</h4>${content || markup`<p class="quiet">None recorded.</p>`}</div>`;
  return (
    (expected || actual) &&
    markup`<h3>${title}</h3>
      ${note && markup`<p class="quiet">${note}</p>`}
      <div class="sides">${side('Expected', expected)}${side('Actual', actual)}</div>`
  );
}

export function evidenceView(evidence: Evidence): Content {
  const sides = [evidence.expected, evidence.actual];
  const paths = evidence.differences.map(({ path }) => path);
  const frames = [bytesOf(evidence.expected.requestHex), bytesOf(evidence.actual.requestHex)] as const;
  const marked = frames.every((bytes) => bytes.length > 0) ? differingBytes(...frames) : [];
  const response = bytesOf(evidence.responseHex);
  return [
    differenceTable(evidence),
    sideBySide(
      'What the client returned',
      sides.map(({ outcome }) => outcome !== undefined && markup`<pre>${outcome}</pre>`),
    ),
    sideBySide(
      'Request',
      sides.map(({ request }) => request !== undefined && fieldTree(request, paths)),
    ),
    sideBySide(
      'Request bytes',
      frames.map((bytes, side) => bytes.length > 0 && hexDump(bytes, marked[side])),
      marked.flat().includes(true)
        ? 'Marked bytes differ. That alone is not a bug: a request has several valid encodings.'
        : undefined,
    ),
    response.length > 0 && markup`<h3>Reply that the mock sent</h3>${hexDump(response)}`,
    evidence.output && markup`<h3>What the adapter printed</h3><pre>${evidence.output}</pre>`,
  ];
}

/** Most messages only put the differences on one line, which the table shows better. */
function repeatsDifferences({ message, evidence }: Pick<CaseResult, 'message' | 'evidence'>): boolean {
  const lines = evidence?.differences.map(
    ({ path, expected, actual }) => `${path}: expected ${expected}, got ${actual}`,
  );
  return message === lines?.join('; ');
}

/** What one client did in one case, as the dialog shows it. */
export function outcomeView(result: Omit<CaseResult, 'client' | 'case'>): Markup {
  const status = resultStatusOf(result);
  return markup`<p class="verdict">${chip(status, labelOf(result))} <span class="quiet">${meaningOf(result)}</span></p>
    ${result.message && markup`<p class="message" data-searched${repeatsDifferences(result) && markup` hidden`}>${result.message}</p>`}
    ${fact('Operation', describeSubstitutes(result))}
    ${fact('Pin', result.evidence && failurePinOf(result))}
    ${fact('Listed cause', result.knownFailure ?? result.listed?.cause)}
    ${result.evidence && evidenceView(result.evidence)}`;
}
