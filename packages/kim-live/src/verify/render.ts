import { describeSettings, type Finding } from '@parsec-conformance/kim';
import { escapeControls, escapeControlsInLines, joinBlocks, plural } from '@parsec-conformance/support';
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

function countKeys({ keys }: Verification): string {
  const count = (test: (key: VerifiedKey) => boolean): number => keys.filter(test).length;
  const untried = count(({ observed }) => observed === 'unknown');
  const loading = count(({ observed }) => observed === 'loads');
  if (keys.length === 0) return 'There are no keys.';
  if (loading === keys.length && loading > 1)
    return `${loading === 2 ? 'Both' : `All ${loading}`} keys load.`;
  const counts = [
    [loading, 'key loads', 'keys load'],
    [keys.length - untried - loading, 'key is lost or blocked', 'keys are lost or blocked'],
    [untried, 'key was not tried', 'keys were not tried'],
  ] as const;
  const phrases = counts
    .filter(([number]) => number > 0)
    .map(([number, one, many]) => plural(number, one, many));
  return `${new Intl.ListFormat('en-GB').format(phrases)}.`;
}

function summary({ ok, agrees, to, keys }: Verification): string {
  if (!agrees) return `Failed: the service did not do what the rules for ${to} predict.`;
  if (!ok) return 'Not safe, as predicted.';
  const allTried = keys.every(({ observed }) => observed !== 'unknown');
  return allTried ? 'Safe, as predicted.' : 'Safe for the keys that were tried. The others are not verified.';
}

function findingLines(heading: string, findings: readonly Finding[]): string[] {
  const lines = findings.map(({ severity, code, message, remedy }) =>
    [`  ${severity} ${code}: ${message}`, `    ${remedy}`].map(escapeControls).join('\n'),
  );
  return lines.length > 0 ? [heading, ...limited(lines)] : [];
}

/** The terminal view. Every name and log line in it is escaped. */
export function renderVerification(verification: Verification): string {
  const { service, starts, predictedStarts, keys, unexpectedKeys, providersLeftOut, findings, log } =
    verification;
  const surprise = starts === predictedStarts ? '' : ', against the prediction';
  const unexpected = unexpectedKeys.map((key) => escapeControls(`  ${JSON.stringify(key)}`));
  const sections = [
    verification.device ? describeSettings(verification.device) : [],
    [`${escapeControls(service)} ${starts ? 'starts' : 'does not start'} on a copy of the store${surprise}.`],
    log
      ? escapeControlsInLines(log.trimEnd())
          .split('\n')
          .slice(-8)
          .map((line) => `  | ${line}`)
      : [],
    limited(keys.toSorted((one, other) => trouble(other) - trouble(one)).map(keyLine)),
    unexpected.length > 0 ? ['Listed, but not predicted:', ...limited(unexpected)] : [],
    findingLines(
      'kim check finds:',
      findings.filter(({ existing }) => !existing),
    ),
    findingLines(
      'Existing damage, not caused by the upgrade:',
      findings.filter(({ existing }) => existing),
    ),
    providersLeftOut.map((type) =>
      escapeControls(
        `${type} was left out. To let it reach the real hardware, add --allow-provider ${type}.`,
      ),
    ),
    [countKeys(verification), summary(verification)],
  ];
  return joinBlocks(sections).trimEnd();
}
