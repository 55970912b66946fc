import { escapeControls, groupBy, tableLines } from '@parsec-conformance/support';
import picocolors from 'picocolors';
import { isUnusualAssumption } from '../check/assumptions.js';
import type { Finding, Severity } from '../check/prediction.js';
import { providerByNumber } from '../identifiers.js';
import type { ViewOptions } from './options.js';

export type Colours = ReturnType<typeof picocolors.createColors>;

export function coloursFor({ colour = false }: ViewOptions): Colours {
  return picocolors.createColors(colour);
}

const widestColumn = 48;
const findingsShownOfOneCode = 5;

export function table(heading: readonly string[], rows: readonly (readonly string[])[]): string[] {
  return tableLines([heading, ...rows], { widestColumn });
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
