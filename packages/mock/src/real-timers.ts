// A mock that runs in a test's own process must keep real time when the test installs fake timers.
import timers from 'node:timers';

export const { setTimeout: setRealTimeout, clearTimeout: clearRealTimeout } = timers;
