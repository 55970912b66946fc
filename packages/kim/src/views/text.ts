import { escapeControls, groupBy } from '@parsec-conformance/support';
import picocolors from 'picocolors';
import stringWidth from 'string-width';
import { isUnusualAssumption } from '../check/assumptions.js';
import type { Finding, Severity } from '../check/prediction.js';
import { providerByNumber } from '../identifiers.js';

export interface ViewOptions {
  readonly colour?: boolean;
  /** Show every key, finding and assumption. */
  readonly all?: boolean;
}

export type Colours = ReturnType<typeof picocolors.createColors>;

export function coloursFor({ colour = false }: ViewOptions): Colours {
  return picocolors.createColors(colour);
}

const widestColumn = 48;
const findingsShownOfOneCode = 5;

function widthOf(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : stringWidth(text);
}

/** Lines of a table, with every cell escaped. One very long name does not widen the other rows. */
export function table(heading: readonly string[], rows: readonly (readonly string[])[]): string[] {
  const lines = [heading, ...rows].map((cells) => cells.map(escapeControls));
  const widths = heading.map((_, column) =>
    lines
      .map((cells) => widthOf(cells[column] ?? ''))
      .reduce((widest, width) => (width > widestColumn ? widest : Math.max(widest, width)), 0),
  );
  return lines.map((cells) =>
    cells
      .map((cell, column) => cell + ' '.repeat(Math.max(0, (widths[column] ?? 0) - widthOf(cell))))
      .join('  ')
      .trimEnd(),
  );
}

export function providerLabel(provider: number | null): string {
  return `${provider ?? '?'} ${providerByNumber(provider ?? undefined)?.type ?? 'unknown'}`;
}

export function andMore(hidden: number): string[] {
  return hidden > 0 ? [`  ... and ${hidden} more; --all or --json shows them.`] : [];
}

/** Findings by code, with a remedy that several share given once. */
function blocksByCode(findings: readonly Finding[], options: ViewOptions): string[][] {
  const { red, yellow, bold, dim } = coloursFor(options);
  const paint: Record<Severity, (text: string) => string> = {
    fatal: red,
    loss: red,
    risk: yellow,
    warning: yellow,
  };
  return [
    ...groupBy(
      findings,
      ({ severity, code, accepted }) => `${paint[severity](accepted ? 'accepted' : severity)} ${bold(code)}`,
    ),
  ].map(([title, group]) => {
    const shown = options.all ? group : group.slice(0, findingsShownOfOneCode);
    const lines = shown.flatMap(({ message, location, remedy, accepted }, index) => [
      `  ${escapeControls(message)}`,
      `    ${dim(escapeControls(location))}`,
      ...(index === shown.length - 1 ? andMore(group.length - shown.length) : []),
      ...(accepted || remedy === shown[index + 1]?.remedy
        ? []
        : [`  ${bold('What to do:')} ${escapeControls(remedy)}`]),
    ]);
    return [title, ...lines];
  });
}

/** What the upgrade causes, then the damage that is there already. */
export function findingBlocks(findings: readonly Finding[], options: ViewOptions): string[][] {
  const existing = blocksByCode(
    findings.filter((finding) => finding.existing),
    options,
  );
  const heading = coloursFor(options).bold('Existing damage, not caused by the upgrade:');
  return [
    ...blocksByCode(
      findings.filter((finding) => !finding.existing),
      options,
    ),
    ...(existing.length > 0 ? [[heading], ...existing] : []),
  ];
}

/** Shows the routine assumptions only with `all`. */
export function assumptionLines(assumptions: readonly string[], { all }: ViewOptions): string[] {
  const shown = assumptions.filter((assumption) => all === true || isUnusualAssumption(assumption));
  const lines = shown.map((assumption) => `  ${escapeControls(assumption)}`);
  return lines.length > 0 ? ['Assumed:', ...lines] : [];
}
