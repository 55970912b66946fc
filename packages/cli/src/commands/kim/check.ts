import { type CheckOptions, checkUpgrade, renderPrediction } from '@parsec-conformance/kim';
import { type FlagsOf, runDeviceCommand } from './device-command.js';

export type CheckFlags = FlagsOf<CheckOptions>;

export function check(flags: CheckFlags): Promise<void> {
  return runDeviceCommand(flags, checkUpgrade, renderPrediction);
}
