import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { AdapterScheduler } from '../src/scheduler.js';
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

  it('or any other wait starts no more adapters than jobs, over all columns', async () => {
    const { env, events } = eventLog();
    const options = { env, quirk: 'count', scheduler: new AdapterScheduler(2) };
    const waits = Array(4).fill({ key: 'a', delivery: { delay_ms: 500 } });
    const columns = await Promise.all([faultyColumn(waits, options), faultyColumn(waits, options)]);
    expect(columns.flatMap(({ verdicts }) => verdicts)).toEqual(Array(8).fill('pass'));
    expect(
      events()
        .filter((event) => event.startsWith('others'))
        .sort()
        .at(-1),
    ).toBe('others=1');
  });
});
