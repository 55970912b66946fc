import { escapeControls, plural } from '@parsec-conformance/support';
import { type Certificate, type CertifiedCase, reasons } from './certificate.js';

function row(count: number, label: string, note: string = ''): string {
  return `${String(count).padStart(5)}  ${label.padEnd(42)}${note}`.trimEnd();
}

function contradictionLines(one: CertifiedCase): string[] {
  if (one.verdict !== 'contradicted') return [];
  const differences = one.differences.map(
    ({ path, expected, actual }) => `    ${path}: the case has ${expected}, the service ${actual}`,
  );
  return [`  ${one.id}`, `    ${one.detail}`, ...differences, `    at ${one.origin}`];
}

/** The counts, with what was checked of the cases that are not certified, and every contradiction. */
export function renderCertificate(
  certificate: Certificate,
  { verbose = false }: { verbose?: boolean } = {},
): string {
  const { service, missing, counts, cases } = certificate;
  const countBy = (method: string): number =>
    cases.filter((one) => 'method' in one && one.method === method).length;
  const reasonLines = Object.entries(reasons).flatMap(([reason, { why, checked }]) => {
    const found = cases.flatMap((one) => ('reason' in one && one.reason === reason ? one : []));
    const named = verbose ? found.map(({ id, detail }) => `           ${id}: ${detail}`) : [];
    return found.length > 0 ? [row(found.length, `  ${why}`, `checked: ${checked}`), ...named] : [];
  });
  const contradictions = cases.flatMap(contradictionLines);
  const lines = [
    `${plural(cases.length, 'case')} against parsec-service ${service}`,
    ...missing.map(({ part, reason }) => `Without ${part}: ${reason}`),
    '',
    row(counts.certified, 'certified', `${countBy('exact')} exactly, ${countBy('verified')} by verification`),
    row(
      counts.not_certifiable,
      'not certifiable',
      verbose || counts.not_certifiable === 0 ? '' : '--verbose names them',
    ),
    ...reasonLines,
    row(counts.contradicted, 'contradicted'),
    ...(contradictions.length > 0 ? ['', 'Contradicted', ...contradictions] : []),
  ];
  return lines.map(escapeControls).join('\n');
}
