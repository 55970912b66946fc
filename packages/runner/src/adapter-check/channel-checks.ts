// Checks of the adapter's loop. None of them needs a client that works.
import { setTimeout as sleep } from 'node:timers/promises';
import { operationNames } from '@parsec-conformance/codec';
import { didYouMean } from '@parsec-conformance/support';
import { cleanExit, isFatalSignal } from '../adapter/exit-status.js';
import { launchAdapter } from '../adapter/launch.js';
import { readLines } from '../adapter/lines.js';
import { answerSchema, type Call, parseLine } from '../adapter/protocol.js';
import { hangMs } from '../adapter/session.js';
import { withTimeout } from '../adapter/watchdog.js';
import { quote } from '../judge/outcome.js';
import type { CheckContext, Check, CheckOutcome } from './check.js';
import { expectOutcome } from './plain-call.js';

const startMs = 60_000;
const pauseMs = 50;

function inventedCall(socketFolder: string): Call {
  const client = {
    endpoint: `unix:${socketFolder}/absent.sock`,
    provider: 1,
    auth: { type: 'none' },
  } as const;
  return { client, operation: 'InventedByCheckAdapter', arguments: {} };
}

/** Sends the invented call with this id, split by `piecesOf`, without an AdapterSession, which would choose the id. */
async function sendRaw(
  { client, signal }: CheckContext,
  id: number,
  piecesOf: (line: Buffer) => Buffer[],
  padding = '',
): Promise<CheckOutcome> {
  const adapter = await launchAdapter(client);
  const stop = (): void => void adapter.stop();
  signal?.addEventListener('abort', stop);
  try {
    const ended = adapter.process.ended.then(() => undefined);
    const channel = await withTimeout(Promise.race([adapter.channel, ended]), startMs);
    if (!channel) return { problem: 'A second copy of the adapter did not start beside the first.' };
    const waiting: ((line: string) => void)[] = [];
    const [greeting, answer] = [0, 1].map(() => new Promise<string>((resolve) => waiting.push(resolve)));
    readLines(channel, (line) => waiting.shift()?.(line), stop);
    await withTimeout(Promise.race([greeting, ended]), startMs);

    const call = { id, ...inventedCall(adapter.socketFolder), arguments: { padding } };
    for (const piece of piecesOf(Buffer.from(`${JSON.stringify(call)}\n`))) {
      channel.write(piece);
      await sleep(pauseMs);
    }
    const line = await withTimeout(Promise.race([answer, ended]), hangMs);
    if (line === undefined)
      return { problem: `No answer came. ${quote(adapter.process.output().slice(-300))}`.trim() };
    const parsed = parseLine(line, answerSchema);
    if ('problem' in parsed) return { problem: `The answer is malformed: ${parsed.problem}` };
    if (parsed.value.id !== id) return { problem: `Call ${id} was answered as ${parsed.value.id}.` };
    return expectOutcome(parsed.value, 'unsupported');
  } finally {
    signal?.removeEventListener('abort', stop);
    await adapter.stop();
  }
}

export const channelChecks: Check[] = [
  {
    id: 'operation-names',
    title: 'lists operations by their names in proto/',
    run({ session }) {
      const { operations } = session.greeting;
      const unknown = operations.find((name) => !operationNames.some((known) => known === name));
      if (unknown !== undefined)
        return {
          problem: `There is no operation "${quote(unknown)}". ${didYouMean(unknown, operationNames)}`,
        };
      return operations.length === 0 ? { problem: 'It lists none, so no case would run.' } : undefined;
    },
  },
  {
    id: 'unknown-operation',
    title: 'answers an invented operation with unsupported, once',
    async run({ session }) {
      const checkOutcome = expectOutcome(
        await session.call(inventedCall(session.socketFolder)),
        'unsupported',
      );
      await session.finish();
      return checkOutcome ?? (session.answeredTwice.size > 0 ? { problem: 'It answered twice.' } : undefined);
    },
  },
  {
    id: 'ids',
    title: "repeats the call's id",
    run: (context) => sendRaw(context, 70_001, (line) => [line]),
  },
  {
    id: 'long-lines',
    title: 'reads a 3 MiB call that arrives in pieces',
    run: (context) =>
      sendRaw(
        context,
        1,
        (line) => {
          const insideCharacter = line.indexOf('鍵') + 1;
          return [line.subarray(0, insideCharacter), line.subarray(insideCharacter)];
        },
        '鍵'.repeat(1024 * 1024),
      ),
  },
  {
    id: 'exit',
    title: 'exits when the channel closes',
    async run({ session, client }) {
      if (!(await session.finish())) return { problem: 'It kept running, and had to be killed.' };
      const { exitStatus } = session;
      if (exitStatus === cleanExit) return undefined;
      return isFatalSignal(exitStatus) || client.language !== 'exec'
        ? { problem: `It crashed at exit, with ${exitStatus}.` }
        : {
            skipped: `It ends with ${exitStatus}, so a crash that ends the same way is not seen. Exit with 0.`,
          };
    },
  },
];
