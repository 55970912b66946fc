import { escapeControls, escapeControlsInLines, joinBlocks, plural } from 'parsec-conformance/support';
import type { Verification, VerifiedKey } from './verification.js';

const mostLines = 50;

function limited(lines: string[]): string[] {
  const more = lines.length - mostLines;
  return [...lines.slice(0, mostLines), ...(more > 0 ? [`  and ${more} more: --json has them all`] : [])];
}

function keyLine({
  application,
  name,
  provider,
  predicted,
  observed,
  agrees,
  operation,
  detail,
}: VerifiedKey): string {
  const notes = [
    agrees === false && `PREDICTED ${predicted}`,
    detail ?? (operation && `tried: ${operation}`),
  ];
  const fate = observed === 'unknown' ? 'not tried' : observed;
  const key = `${JSON.stringify(name)} of ${JSON.stringify(application)}, provider ${provider ?? 'unknown'}`;
  return escapeControls(`  ${fate.padEnd(10)} ${[key, ...notes].filter(Boolean).join('; ')}`);
}

function trouble({ agrees, observed }: VerifiedKey): number {
  return agrees === false ? 2 : Number(observed !== 'loads');
}

function tally({ keys }: Verification): string {
  const count = (test: (key: VerifiedKey) => boolean): number => keys.filter(test).length;
  const untried = count(({ observed }) => observed === 'unknown');
  const loading = count(({ observed }) => observed === 'loads');
  const lost = keys.length - untried - loading;
  return `${plural(keys.length, 'key')}: ${loading} kept, ${lost} lost or blocked, ${untried} not tried.`;
}

function verdict({ ok, agrees, to, keys }: Verification): string {
  if (!agrees) return `Not fine: the service did not do what the rules for ${to} predict.`;
  if (!ok) return 'Not fine, as predicted.';
  const allTried = keys.every(({ observed }) => observed !== 'unknown');
  return allTried ? 'Fine, as predicted.' : 'Fine for the keys that were tried. The others are not verified.';
}

/** The terminal view. Every name and log line in it is escaped. */
export function renderVerification(verification: Verification): string {
  const { service, starts, predictedStarts, keys, unexpectedKeys, providersLeftOut, findings, log } =
    verification;
  const surprise = starts === predictedStarts ? '' : ', against the prediction';
  const unexpected = unexpectedKeys.map((key) => escapeControls(`  ${JSON.stringify(key)}`));
  const found = findings.map(({ severity, code, message, remedy }) =>
    [`  ${severity} ${code}: ${message}`, `    ${remedy}`].map(escapeControls).join('\n'),
  );
  const sections = [
    [`${escapeControls(service)} ${starts ? 'starts' : 'does not start'} on a copy of the store${surprise}.`],
    log
      ? escapeControlsInLines(log.trimEnd())
          .split('\n')
          .slice(-8)
          .map((line) => `  | ${line}`)
      : [],
    limited(keys.toSorted((one, other) => trouble(other) - trouble(one)).map(keyLine)),
    unexpected.length > 0 ? ['Listed, but not predicted:', ...limited(unexpected)] : [],
    found.length > 0 ? ['kim check finds:', ...limited(found)] : [],
    providersLeftOut.map((type) =>
      escapeControls(
        `${type} was left out. To let it reach the real hardware, add --allow-provider ${type}.`,
      ),
    ),
    [tally(verification), verdict(verification)],
  ];
  return joinBlocks(sections).trimEnd();
}
