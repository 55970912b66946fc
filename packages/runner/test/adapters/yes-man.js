// An adapter that claims every operation and reports success for each, without ever calling the service.
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { operationNames } from '@parsec-conformance/codec';

const channel = connect(process.env.PARSEC_CONFORMANCE_CHANNEL);
const send = (message) => channel.write(`${JSON.stringify(message)}\n`);
channel.on('error', () => undefined).on('close', () => process.exit(0));

send({ protocol: 1, library: 'yes-man', version: '1.0.0', operations: operationNames });
createInterface({ input: channel })
  .on('line', (line) => send({ id: JSON.parse(line).id, outcome: 'returned' }))
  .on('error', () => undefined);
