import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { AdapterScheduler, type TaskMode } from '../src/scheduler.js';

const modes: TaskMode[] = ['shared', 'beside-idle', 'alone'];

it.each([1, 2, 3, 8])(
  'with %i jobs, keeps the limit and knows which tasks had the CPU to themselves',
  async (jobs) => {
    let seed = jobs;
    const random = (below: number) => (seed = (seed * 48_271) % 2_147_483_647) % below;
    const pause = async (turns: number) => {
      for (let turn = random(turns); turn >= 0; turn -= 1) await nextTurn();
    };
    const scheduler = new AdapterScheduler(jobs);
    const running = new Set<{ mode: TaskMode; isBusy: boolean; hadCompany: boolean }>();
    const observe = () => {
      const busy = [...running].filter(({ isBusy }) => isBusy);
      for (const one of busy) one.hadCompany ||= busy.length > 1;
      expect(running.size).toBeLessThanOrEqual([...running].some(({ mode }) => mode === 'alone') ? 1 : jobs);
    };

    const uncontended = await Promise.all(
      Array.from({ length: 200 }, async () => {
        await pause(400);
        const state = { mode: modes[random(3)], isBusy: true, hadCompany: false };
        return scheduler.run(state.mode, async (task) => {
          running.add(state);
          observe();
          if (state.mode !== 'shared') expect(state.hadCompany).toBe(false);
          for (let step = 0; step < 3; step += 1) {
            await pause(4);
            if (state.mode === 'shared') continue;
            state.isBusy = random(2) === 0;
            task.setIdle(!state.isBusy);
            observe();
          }
          running.delete(state);
          if (state.hadCompany) expect(task.wasContended).toBe(true);
          if (state.mode === 'alone') expect(task.wasContended).toBe(false);
          return !task.wasContended;
        });
      }),
    );
    expect(uncontended.includes(false)).toBe(jobs > 1);
  },
);

it.each([0, -1, 1.5, NaN])('refuses %d jobs', (jobs) => {
  expect(() => new AdapterScheduler(jobs)).toThrow(/whole number, 1 or more/);
});
