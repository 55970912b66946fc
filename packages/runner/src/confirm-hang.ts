import type { Case } from '@parsec-conformance/cases';
import type { PreparedClient } from '@parsec-conformance/targets';
import { monitorIdle } from './adapter/idle-monitor.js';
import { AdapterWorker, type WorkerOptions } from './adapter-worker.js';
import type { AdapterScheduler, RunningTask } from './scheduler.js';

/**
 * Runs a case that seemed to hang again, on a new adapter and with its full timeout. A hang counts only if
 * no other adapter used the CPU while this one did. Most hung adapters sleep, so their timeouts can overlap.
 */
export async function confirmHang(
  client: PreparedClient,
  testCase: Case,
  scheduler: AdapterScheduler,
  options: WorkerOptions,
): Promise<boolean> {
  async function runOnce(task: RunningTask): Promise<'answered' | 'hung' | 'hung-under-load'> {
    const worker = new AdapterWorker(client, options);
    const stopMonitor = monitorIdle((await worker.session()).process, (isIdle) => task.setIdle(isIdle));
    try {
      if ((await worker.run(testCase))?.outcome !== 'hung') return 'answered';
      return task.wasContended ? 'hung-under-load' : 'hung';
    } finally {
      stopMonitor();
      await worker.close();
    }
  }
  const first = await scheduler.run('beside-idle', runOnce);
  return (first === 'hung-under-load' ? await scheduler.run('alone', runOnce) : first) === 'hung';
}
