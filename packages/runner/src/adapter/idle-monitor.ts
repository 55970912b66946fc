import { setTimeout as sleep } from 'node:timers/promises';
import type { RunningAdapter } from '@parsec-conformance/targets';

const busyPollMs = 120;
const idlePollMs = 500;
// A runtime's timers and garbage collector use a little CPU even while it waits.
const backgroundCpuMs = 30;
const backgroundCpuShare = 0.02;

/**
 * Reports when an adapter stops using the CPU, and when it starts again. One whose CPU time cannot be
 * read is never idle. Returns the function that stops the monitor.
 */
export function monitorIdle(
  adapter: Pick<RunningAdapter, 'cpuTimeMs'>,
  onChange: (isIdle: boolean) => void,
): () => void {
  let isStopped = false;
  async function poll(): Promise<void> {
    let baseline = await adapter.cpuTimeMs?.();
    let idleSince: number | undefined;
    while (baseline !== undefined) {
      await sleep(idleSince === undefined ? busyPollMs : idlePollMs, undefined, { ref: false });
      const cpuMs = isStopped ? undefined : await adapter.cpuTimeMs?.();
      if (isStopped || cpuMs === undefined) return;
      const usedMs = cpuMs - baseline;
      if (idleSince === undefined) {
        baseline = cpuMs;
        if (Math.abs(usedMs) >= 1) continue;
        idleSince = performance.now();
        onChange(true);
      } else if (usedMs > backgroundCpuMs + backgroundCpuShare * (performance.now() - idleSince)) {
        [baseline, idleSince] = [cpuMs, undefined];
        onChange(false);
      }
    }
  }
  void poll();
  return () => void (isStopped = true);
}
