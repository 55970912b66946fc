import { checkUpgrade, type Fate, type KeyPrediction } from '@parsec-conformance/kim';
import { keyId, type KeyName } from '../observe/key-name.js';
import type { CellPlan } from './plan.js';
import { damagedKey } from './sample-keys.js';
import type { HardwareEvent } from './scenarios.js';
import type { PreparedCell } from './prepare-cell.js';
import { summariseCell } from './summary.js';
import { rulesVersion } from './versions.js';

/** For each change to the hardware, the dependency that `kim check` must have named, and the fate that then follows. */
const hardwareOutcomes: Record<HardwareEvent, { dependsOn: RegExp; fate: Fate }> = {
  'key-removed': { dependsOn: /token still holds the key/, fate: 'deleted' },
  rebooted: { dependsOn: /TPM has been reset/, fate: 'unusable' },
  replaced: { dependsOn: /TPM that wrote the store/, fate: 'blocked' },
};

/**
 * `kim check` says `unknown` where only hardware can tell, and on what the answer depends. The matrix
 * knows what it did to the hardware, so it resolves each one, and `unknown` never counts as agreement.
 */
function resolveUnknown(key: KeyPrediction, change: HardwareEvent | undefined): Fate {
  if (key.fate !== 'unknown') return key.fate;
  const touched = change !== undefined && (change !== 'key-removed' || key.name === damagedKey.name);
  if (touched && hardwareOutcomes[change].dependsOn.test(key.dependsOn ?? ''))
    return hardwareOutcomes[change].fate;
  return key.expected ?? 'unknown';
}

/** What `kim check` says of a prepared cell, in the words of `summariseCell`. It needs no service. */
export async function predictCell(
  cell: CellPlan,
  prepared: PreparedCell,
  keys: readonly KeyName[],
): Promise<string> {
  const prediction = await checkUpgrade({ ...prepared, to: rulesVersion(cell.reader) });
  const fates = new Map(
    prediction.keys.map((key) => [keyId(key), resolveUnknown(key, cell.scenario.hardware)]),
  );
  const starts = prediction.starts && ![...fates.values()].includes('blocked');
  // The names in a store that cannot be read are not known, but if nothing starts their fate is.
  const unnamed = starts ? 'absent' : 'blocked';
  return summariseCell(
    starts,
    keys.map((key) => ({ name: key.name, fate: fates.get(keyId(key)) ?? unnamed })),
  );
}
