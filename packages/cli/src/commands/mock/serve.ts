// Opens the sockets before anything slow is loaded, so this file must import only what is quick to load.
import { existsSync } from 'node:fs';
import {
  answerEarly,
  type MockListeners,
  openListeners,
  parseControlAddress,
} from '@parsec-conformance/mock';
import { UserError } from '@parsec-conformance/support';
import { interruption } from '../../interrupt.js';
import type { ServeOptions } from './serve-options.js';

const logFlushTimeoutMs = 500;
const dropInOptions = ['testFolder', 'parsecSocket', 'quiet'];

/** The default folder applies only when no other source of tests is given. */
function testFolderOf(options: ServeOptions, isNamed: boolean): string | undefined {
  const { testFolder, cases, control, suite, simulate } = options;
  if (isNamed) return testFolder;
  if (existsSync(testFolder)) return cases || simulate ? undefined : testFolder;
  if (cases || simulate || control !== undefined || suite !== undefined) return undefined;
  throw new UserError(`There is no test folder at ${testFolder}.`, {
    remedy:
      'Name one with --test-folder, make one with `parsec-mock generate`, or add --simulate to need none.',
  });
}

async function listen({ parsecSocket, control, suite }: ServeOptions): Promise<MockListeners> {
  if (control !== undefined) return openListeners(parsecSocket, parseControlAddress(control, '.'));
  const address =
    suite === undefined ? undefined : (await import('./suite-control.js')).controlAddressOfSuite(suite);
  return openListeners(parsecSocket, address);
}

async function mock(options: ServeOptions, isFolderNamed: boolean): Promise<void> {
  const testFolder = testFolderOf(options, isFolderNamed);
  const listeners = await listen(options);
  try {
    const isDropIn =
      testFolder !== undefined && Object.keys(options).every((name) => dropInOptions.includes(name));
    const answered = isDropIn ? await answerEarly(listeners.parsec, testFolder, interruption()) : [];
    await (await import('./run-mock.js')).runMock(options, testFolder, listeners, answered);
  } finally {
    await listeners.close();
  }
}

function checkCombinations({
  record,
  upstream,
  simulate,
  authenticator,
  admin,
  peerUid,
}: ServeOptions): void {
  if (Boolean(record) !== (upstream !== undefined)) {
    throw new UserError('--record and --upstream go together.', {
      remedy: 'For example: --record --upstream /run/parsec/parsec.sock',
    });
  }
  if (simulate === undefined && (authenticator ?? admin ?? peerUid)) {
    throw new UserError('--authenticator, --admin and --peer-uid configure the simulator.', {
      remedy: 'Add --simulate.',
    });
  }
}

/** Serves until a signal, which is the normal way to stop it, and exits 0. */
export async function serve(options: ServeOptions, isFolderNamed: boolean): Promise<void> {
  checkCombinations(options);
  // Signals are caught from before a socket exists.
  interruption();
  if (options.upstream === undefined) await mock(options, isFolderNamed);
  else await (await import('./record.js')).record(options, options.upstream);
  // A log that nobody reads would keep the process alive.
  setTimeout(() => process.exit(), logFlushTimeoutMs).unref();
}
