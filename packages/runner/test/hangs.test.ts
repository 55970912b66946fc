import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { AdapterScheduler } from '../src/scheduler.js';
import { faultyClient, faultySuite } from './faulty.js';
import { faultyColumn } from './faulty-column.js';

function eventLog() {
  const EVENT_FILE = join(testFolder(), 'events');
  const events = () =>
    readFileSync(EVENT_FILE, 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.split(' ')[0]);
  return { env: { EVENT_FILE }, events };
}

describe.runIf(process.platform === 'linux')('a hang', () => {
  it("is not blamed on a case that another column's spinning adapter starved", async () => {
    const { env, events } = eventLog();
    const options = { env, scheduler: new AdapterScheduler() };
    const [spinning, starved] = await Promise.all([
      faultyColumn(['spin'], options),
      faultyColumn(['starved', 'starved'], options),
    ]);
    expect(events()).toContain('starved');
    expect(spinning.results).toMatchObject([{ verdict: 'fail', message: expect.stringContaining('a hang') }]);
    expect(starved.verdicts).toEqual(['pass', 'pass']);
  });

  it('is confirmed beside other hangs that sleep, and a slow answer is none', async () => {
    const scheduler = new AdapterScheduler();
    const run = scheduler.run.bind(scheduler);
    let [confirming, mostConfirming] = [0, 0];
    scheduler.run = (mode, work) =>
      run(mode, async (task) => {
        if (mode === 'shared') return work(task);
        mostConfirming = Math.max(mostConfirming, (confirming += 1));
        return work(task).finally(() => (confirming -= 1));
      });
    const { verdicts } = await faultyColumn(['a', 'wait', 'wait', 'wait', 'slow', 'b'], { scheduler });
    expect(verdicts).toEqual(['pass', 'fail', 'fail', 'fail', 'pass', 'pass']);
    expect(mostConfirming).toBeGreaterThan(1);
  });
});

it.runIf(process.platform === 'linux')('--jobs limits the adapters of all clients together', async () => {
  const { env, events } = eventLog();
  const suite = faultySuite(['a', 'b', 'c', 'd'].map((key) => ({ key, delivery: { delay_ms: 500 } })));
  const clients = ['count one', 'count two'].flatMap((quirk) => ['--client', faultyClient(quirk)]);
  expect((await suite.command('run', [...clients, '--jobs', '2'], { env })).exitCode).toBe(0);
  const counts = events().filter((event) => event.startsWith('others'));
  expect(counts.sort().at(-1)).toBe('others=1');
});
