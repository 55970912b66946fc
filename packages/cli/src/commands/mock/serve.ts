import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { type Matching, type Mode, RequestLog, startMock, startRecorder } from '@parsec-conformance/mock';
import { escapeControls, plural, shellWord, UserError } from '@parsec-conformance/support';
import { interruption } from '../../interrupt.js';
import { print, printJson, progress } from '../../output.js';
import { exitCodes } from '../../exit-codes.js';

export interface ServeOptions {
  testFolder: string;
  parsecSocket: string;
  suite?: string;
  mode?: Mode;
  match?: Matching;
  cases?: string[];
  uid?: number;
  control?: string;
  maxFrameBytes?: number;
  stallMs?: number;
  record?: boolean;
  upstream?: string;
  quiet?: boolean;
  json?: boolean;
}

const logFlushTimeoutMs = 500;

function warn(warning: string): void {
  progress(`warning: ${warning}`);
}

async function untilInterrupted(): Promise<void> {
  if (!interruption().aborted) await once(interruption(), 'abort');
}

async function record(options: ServeOptions, upstream: string): Promise<void> {
  const { testFolder, parsecSocket, maxFrameBytes, quiet, json } = options;
  const say = json ? progress : (line: string): void => print(escapeControls(line));
  let hasLostExchange = false;
  warn(
    'recordings contain secrets: keys, plaintext, tokens and application names, just as they were sent. ' +
      'Only you can read the files. Look through them before you share or commit them.',
  );
  const recorder = await startRecorder({
    upstream,
    socketPath: parsecSocket,
    testFolder,
    maxFrameBytes,
    onRecorded: quiet ? undefined : (path) => say(`recorded ${path}`),
    onWarning(warning) {
      hasLostExchange = true;
      warn(warning);
    },
  });
  if (json) printJson({ endpoint: recorder.endpoint });
  else say(`Recording ${upstream} into ${testFolder}. PARSEC_SERVICE_ENDPOINT=${recorder.endpoint}`);
  await untilInterrupted();
  await recorder.close();
  progress(`To replay it: parsec-mock --test-folder ${shellWord(testFolder)} --mode sequential`);
  if (hasLostExchange) process.exitCode = exitCodes.couldNotCheck;
}

/** The default folder applies only when no other source of tests is given. */
function testFolderOf(options: ServeOptions, isNamed: boolean): string | undefined {
  const { testFolder, cases, control, suite } = options;
  if (isNamed) return testFolder;
  if (existsSync(testFolder)) return cases ? undefined : testFolder;
  if (cases || control !== undefined || suite !== undefined) return undefined;
  throw new UserError(`There is no test folder at ${testFolder}.`, {
    remedy: 'Name one with --test-folder, or make one with `parsec-mock generate`.',
  });
}

async function mock(options: ServeOptions, isFolderNamed: boolean): Promise<void> {
  const { parsecSocket, quiet, json, ...mockOptions } = options;
  const log = new RequestLog(json ? process.stderr : process.stdout);
  const running = await startMock({
    ...mockOptions,
    socketPath: parsecSocket,
    testFolder: testFolderOf(options, isFolderNamed),
    needsControl: true,
    onWarning: warn,
    onRequest(arrival) {
      if (!quiet || arrival.outcome === 'unmatched') log.add(arrival);
    },
  });
  const { endpoint, controlAddress, settings, tests } = running;
  if (tests.length === 0 && !controlAddress) warn(`${options.testFolder} contains no *.test.yaml file.`);
  if (json) printJson({ endpoint, control: controlAddress, mode: settings.mode, tests: tests.length });
  else {
    const loaded = `${plural(tests.length, 'test')} loaded, mode ${settings.mode}`;
    if (controlAddress) print(escapeControls(`Control API on ${controlAddress}`));
    print(escapeControls(`Listening on ${endpoint} (${loaded})`));
  }
  await untilInterrupted();
  await running.close();
  log.flush();
}

/** Serves until a signal, which is the normal way to stop it, and exits 0. */
export async function serve(options: ServeOptions, isFolderNamed: boolean): Promise<void> {
  if (Boolean(options.record) !== (options.upstream !== undefined)) {
    throw new UserError('--record and --upstream go together.', {
      remedy: 'For example: --record --upstream /run/parsec/parsec.sock',
    });
  }
  // Signals are caught from before a socket exists, and the mock outlives whoever reads its log.
  interruption();
  process.stderr.on('error', () => undefined);
  await (options.upstream === undefined ? mock(options, isFolderNamed) : record(options, options.upstream));
  // A log that nobody reads would keep the process alive.
  setTimeout(() => process.exit(), logFlushTimeoutMs).unref();
}
