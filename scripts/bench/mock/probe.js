// Loaded into a server under test, to say what it has used so far.
process.on('message', (/** @type {{ collect: boolean }} */ { collect }) => {
  if (collect) globalThis.gc?.();
  const { user, system } = process.cpuUsage();
  const { heapUsed, external, rss } = process.memoryUsage();
  process.send?.({ cpuSeconds: (user + system) / 1e6, liveBytes: heapUsed + external, residentBytes: rss });
});
process.on('disconnect', () => process.exit());
