import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type LaunchedProcess, launchProcess, waitUntilReady } from '../process/index.js';
import { UnavailableError } from '../unavailable.js';
import type { ProviderSettings } from './config.js';
import { requireSoftHardware } from './soft-hardware.js';
import { flushTpm } from './tpm-flush.js';

export interface SoftTpm {
  /** It serves one service at a time. */
  readonly provider: ProviderSettings;
  /** Call it between services: a failed operation leaks a session, and the TPM has room for only three. */
  flush(): Promise<void>;
  /** As a reboot does, this keeps the TPM's seeds and voids every saved context. */
  reboot(): Promise<void>;
  stop(): Promise<void>;
}

// A raw pseudo-terminal passes for /dev/tpm0, the one kind of TPM that every release can reach without a network.
const terminal = 'PTY,link=device,rawer';
const simulator = 'swtpm chardev --tpm2 --fd 3 --tpmstate dir=state --flags not-need-init\\,startup-clear';

async function powerOn(folder: string, signal: AbortSignal | undefined): Promise<LaunchedProcess> {
  const device = join(folder, 'device');
  rmSync(device, { force: true });
  const tpm = launchProcess('socat', [terminal, `EXEC:${simulator},fdin=3,fdout=3`], { cwd: folder });
  try {
    const ready = (): boolean => existsSync(device) && existsSync(join(folder, 'state', 'tpm2-00.permall'));
    if (await waitUntilReady('swtpm', tpm, ready, signal)) return tpm;
    throw new UnavailableError(`swtpm did not start: ${tpm.output().trim()}`);
  } catch (error) {
    await tpm.stop();
    throw error;
  }
}

/** Starts a simulated TPM whose state lives in `folder`. */
export async function startSoftTpm(folder: string, signal?: AbortSignal): Promise<SoftTpm> {
  await requireSoftHardware(['Tpm']);
  mkdirSync(join(folder, 'state'), { recursive: true });
  let tpm = await powerOn(folder, signal);
  return {
    provider: { provider_type: 'Tpm', tcti: `device:${join(folder, 'device')}`, owner_hierarchy_auth: '' },
    flush: () => flushTpm(join(folder, 'device')),
    async reboot() {
      await tpm.stop();
      tpm = await powerOn(folder, signal);
    },
    stop: () => tpm.stop(),
  };
}
