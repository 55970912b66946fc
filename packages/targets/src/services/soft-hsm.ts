import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runTool } from '../process/index.js';
import { softHsmLibrary } from '../tools/index.js';
import { UnavailableError } from '../unavailable.js';
import type { ProviderSettings } from './config.js';
import { requireSoftHardware } from './soft-hardware.js';

export interface SoftToken {
  readonly provider: ProviderSettings;
  /** The service needs this to find the token. */
  readonly env: Record<string, string>;
}

const pin = '123456';

/** Points SoftHSM at the tokens under `folder`, and at no others. */
function softHsmEnvironment(folder: string): Record<string, string> {
  const tokens = join(folder, 'tokens');
  const settings = join(folder, 'softhsm2.conf');
  mkdirSync(tokens, { recursive: true });
  writeFileSync(
    settings,
    `directories.tokendir = ${tokens}\nobjectstore.backend = file\nlog.level = ERROR\n`,
  );
  return { SOFTHSM2_CONF: settings };
}

/** Runs softhsm2-util on the tokens under `folder`, and describes the token whose slot it names. */
async function tokenNamedBy(
  args: string[],
  slotPattern: RegExp,
  folder: string,
  signal: AbortSignal | undefined,
): Promise<SoftToken> {
  await requireSoftHardware(['Pkcs11']);
  const env = softHsmEnvironment(folder);
  const printed = await runTool('softhsm2-util', args, { doing: 'Preparing a SoftHSM token', env, signal });
  const slot = slotPattern.exec(printed)?.[1];
  if (slot === undefined) throw new UnavailableError(`softhsm2-util named no slot: ${printed.trim()}`);
  return {
    provider: {
      provider_type: 'Pkcs11',
      library_path: softHsmLibrary(),
      slot_number: Number(slot),
      user_pin: pin,
    },
    env,
  };
}

/** Makes an empty SoftHSM token that lives wholly in `folder`. A copy of the folder is a copy of the token. */
export function makeSoftToken(folder: string, signal?: AbortSignal): Promise<SoftToken> {
  const args = ['--init-token', '--free', '--label', 'parsec', '--pin', pin, '--so-pin', pin];
  return tokenNamedBy(args, /reassigned to slot (\d+)/, folder, signal);
}

/** Opens a copy of a folder that `makeSoftToken` filled. */
export function openSoftToken(folder: string, signal?: AbortSignal): Promise<SoftToken> {
  return tokenNamedBy(['--show-slots'], /^Slot (\d+)\n(?: .*\n)*? +Label: +parsec\b/m, folder, signal);
}
