import { checkUpgrade, type Fate, type KeyPrediction } from 'parsec-conformance/kim';
import { keyId, type KeyName } from '../observe/key-name.js';
import type { CellPlan } from './plan.js';
import { victim } from './sample-keys.js';
import type { HardwareChange } from './scenarios.js';
import type { StagedCell } from './stage.js';
import { summarise } from './summary.js';

/** For each change to the hardware, the doubt that `kim check` must have voiced, and the fate that then follows. */
const doubts: Record<HardwareChange, { dependsOn: RegExp; fate: Fate }> = {
  'key-removed': { dependsOn: /token still holds the key/, fate: 'deleted' },
  rebooted: { dependsOn: /TPM has been reset/, fate: 'unusable' },
  replaced: { dependsOn: /TPM that wrote the store/, fate: 'blocked' },
};

/**
 * `kim check` says `unknown` where only hardware can tell, and on what the answer depends. The matrix
 * knows what it did to the hardware, so it settles each one, and `unknown` never passes for agreement.
 */
function settle(key: KeyPrediction, change: HardwareChange | undefined): Fate {
  if (key.fate !== 'unknown') return key.fate;
  const touched = change !== undefined && (change !== 'key-removed' || key.name === victim.name);
  if (touched && doubts[change].dependsOn.test(key.dependsOn ?? '')) return doubts[change].fate;
  return key.expected ?? 'unknown';
}

/** What `kim check` says of a staged cell, in the words of `summarise`. It needs no service. */
export async function predictCell(
  cell: CellPlan,
  staged: StagedCell,
  keys: readonly KeyName[],
): Promise<string> {
  const prediction = await checkUpgrade({ ...staged, to: cell.reader });
  const fates = new Map(prediction.keys.map((key) => [keyId(key), settle(key, cell.scenario.hardware)]));
  const starts = prediction.starts && ![...fates.values()].includes('blocked');
  // The names in a store that cannot be read are not known, but if nothing starts their fate is.
  const unnamed = starts ? 'absent' : 'blocked';
  return summarise(
    starts,
    keys.map((key) => ({ name: key.name, fate: fates.get(keyId(key)) ?? unnamed })),
  );
}
