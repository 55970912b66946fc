// From a fresh clone to a usable command, with a warm npm cache. It measures the last commit.
import { checkOut, costOfSetUp, firstRelease } from './checkout.js';
import { report, sideBySide } from './measure.js';

const { first, now } = sideBySide(1, {
  first: () => costOfSetUp(checkOut(firstRelease)),
  now: () => costOfSetUp(checkOut('HEAD')),
});
const detail = `${now.seconds.toFixed(0)} s against ${first.seconds.toFixed(0)} s`;
report("set-up over the first release's", now.seconds / first.seconds, { atMost: 0.33 }, detail);
