import type { Device } from '../device/device.js';
import type { NamedRecord } from '../store/store.js';
import { assumptionsOf } from './assumptions.js';
import type { DeviceDescription } from './describe-device.js';
import type { FindingCollector } from './finding-collector.js';
import type { KeyPrediction, Prediction, Severity } from './prediction.js';
import { storesOf } from './startup.js';

const worstFirst: readonly Severity[] = ['fatal', 'loss', 'risk', 'warning'];

function predictKey(record: NamedRecord, collector: FindingCollector): KeyPrediction {
  const status = collector.statusOf(record);
  // What an earlier provider erased stays erased when a later step stops the service.
  const fate = collector.stopped && status.fate !== 'deleted' ? 'blocked' : status.fate;
  return {
    application: record.application,
    name: record.name,
    provider: record.provider ?? null,
    fate,
    ...(fate === 'unknown' && { dependsOn: status.dependsOn, expected: 'loads' }),
    authenticator: record.row?.authenticator,
    attributes: record.content?.attributes,
    location: record.location,
    findings: status.codes,
  };
}

function compareText(one: string, other: string): number {
  return one < other ? -1 : one > other ? 1 : 0;
}

interface Sortable {
  readonly application?: string | null;
  readonly provider?: number | null;
  readonly name?: string | null;
}

export function compareKeys(one: Sortable, other: Sortable): number {
  return (
    compareText(one.application ?? '', other.application ?? '') ||
    (one.provider ?? 0) - (other.provider ?? 0) ||
    compareText(one.name ?? '', other.name ?? '')
  );
}

/** The public form of a device after its upgrade, once it has been compared with the device before. */
export function toPrediction(after: DeviceDescription, device: Device): Prediction {
  const { startup, collector, keys, leftBehind } = after;
  return {
    from: startup.from?.version ?? null,
    to: startup.release.version,
    ok: collector.findings.every(({ severity }) => severity === 'warning'),
    starts: !collector.stopped,
    workdir: startup.keyFiles.folder,
    device: device.settings,
    stores: storesOf(startup).map(({ type, path, exists }) => ({ type, path, exists })),
    findings: worstFirst.flatMap((severity) =>
      collector.findings.filter((finding) => finding.severity === severity),
    ),
    keys: [...keys.filter(({ isDuplicate }) => !isDuplicate).map(({ record }) => record), ...leftBehind]
      .map((record) => predictKey(record, collector))
      .sort(compareKeys),
    assumptions: assumptionsOf(startup),
  };
}
