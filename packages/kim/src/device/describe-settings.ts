import { escapeControls } from '@parsec-conformance/support';
import type { DeviceSetting, DeviceSettings } from './device.js';

function describe(label: string, setting: DeviceSetting | undefined): string[] {
  if (setting === undefined) return [];
  const { value, source, origin } = setting;
  return [escapeControls(`${label}: ${value} (${source === 'assumed' ? 'assumed:' : 'from'} ${origin})`)];
}

/** One line for each setting, saying where it came from. */
export function describeSettings({ config, workdir, user }: DeviceSettings): string[] {
  return [
    ...describe('Config', config),
    ...describe('Working directory', workdir),
    ...describe('User', user),
  ];
}
