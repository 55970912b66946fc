// Tells the damage that a device already has from what an upgrade causes.
import { groupBy } from '@parsec-conformance/support';
import type { StoreRecord } from '../store/store.js';
import type { DeviceDescription } from './describe-device.js';
import type { Finding } from './prediction.js';
import type { FindingCode } from './remedies.js';

/** Why no client sees a key. The reason may change with the upgrade while the key stays as unreachable as it was. */
export const hiddenKeyCodes: readonly FindingCode[] = [
  'provider-not-running',
  'provider-renamed',
  'provider-shadowed',
  'key-unreachable',
  'store-left-behind',
];

/** These say that we could not see enough, or name a danger. Neither shows that the device is damaged. */
const neverExisting: readonly FindingCode[] = [
  'store-missing',
  'mappings-not-found',
  'link-broken',
  'workdir-unknown',
  'unit-unsupported',
  'writer-contradicted',
  'pkcs11-writer-unknown',
  'tpm-legacy-context',
];

/** These hold under every release, so they need no --from. */
const releaseIndependent: readonly FindingCode[] = [
  ...hiddenKeyCodes,
  'key-id-shared',
  'key-policy-mismatch',
  'key-file-mismatch',
  'key-file-missing',
  'key-file-cipher',
  'mapping-corrupt',
  'mapping-duplicated',
  'database-damaged',
  'database-schema',
  'row-invalid',
];

function findingsBySubject({ collector, startup }: DeviceDescription): Map<StoreRecord | string, Finding[]> {
  const isOldRelease = startup.from?.version === startup.release.version;
  const findings = collector.findings.filter(({ code }) => isOldRelease || releaseIndependent.includes(code));
  return groupBy(findings, (finding) => collector.recordOf(finding) ?? finding.message);
}

/** Marks each finding of `after` that the device has before the upgrade too. */
export function markExistingDamage(
  before: readonly DeviceDescription[],
  { collector, keys }: DeviceDescription,
  sourceOf: (record: StoreRecord) => StoreRecord,
): void {
  if (collector.findings.every(({ severity }) => severity === 'warning')) return;
  const oldFindings = before.map(findingsBySubject);
  const oldKeys = groupBy(
    before.flatMap((device) => device.keys),
    ({ record }): StoreRecord => record,
  );
  const reachable = new Set<StoreRecord | undefined>(
    keys.filter((key) => key.reachable).map(({ record }) => record),
  );
  for (const finding of collector.findings) {
    const { code, severity, location, message } = finding;
    if (neverExisting.includes(code) || severity === 'warning') continue;
    const record = collector.recordOf(finding);
    const source = record && sourceOf(record);
    const wasReachable = source && oldKeys.get(source)?.some((key) => key.reachable);
    const isSame = (old: Finding): boolean =>
      old.code === code && old.severity === severity && old.location === location;
    // A row with a stale provider name is the one hidden key that requests still reach.
    const existed =
      hiddenKeyCodes.includes(code) && !(code === 'provider-renamed' && wasReachable && reachable.has(record))
        ? wasReachable === false
        : oldFindings.some((findings) => findings.get(source ?? message)?.some(isSame));
    if (existed) collector.markExisting(finding);
  }
}
