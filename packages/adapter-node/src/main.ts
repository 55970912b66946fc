// The adapter for the Node client: node main.js [FOLDER]. See docs/adapter-protocol.md.
import { once } from 'node:events';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { Calls } from './calls.js';
import { capabilitiesOf, loadLibrary } from './library.js';
import { operationsOf } from './operations.js';

const workspaceClient = fileURLToPath(new URL('../../client', import.meta.url));

// V8's optimizer costs a quarter of the CPU time of a gate, and pays that back only in a longer run.
const callsBeforeOptimizing = 2000;

async function serve(): Promise<void> {
  const { PARSEC_CONFORMANCE_CHANNEL: path, PARSEC_CONFORMANCE_UID: uid } = process.env;
  if (!path)
    throw new Error(
      'PARSEC_CONFORMANCE_CHANNEL is not set. Start this with parsec-conformance run --client node.',
    );
  const { name, version, api } = await loadLibrary(process.argv[2] ?? workspaceClient);

  const channel = connect({ path });
  await once(channel, 'connect');
  // A call that is still waiting must not keep the process alive.
  for (const event of ['error', 'close']) channel.on(event, () => process.exit());
  const send = (message: object): void => void channel.write(`${JSON.stringify(message)}\n`);

  if (uid) process.setuid?.(Number(uid));
  send({
    protocol: 1,
    library: name,
    version,
    operations: operationsOf(api),
    capabilities: capabilitiesOf(api),
    uid: process.geteuid?.(),
  });

  const calls = new Calls(api);
  let count = 0;
  setFlagsFromString('--no-turbofan');
  for await (const line of createInterface({ input: channel })) {
    send(await calls.answer(line));
    if (++count === callsBeforeOptimizing) setFlagsFromString('--turbofan');
  }
}

serve().catch((error: Error) => {
  console.error(error.message);
  process.exit(2);
});
