import { startRecorder } from '@parsec-conformance/mock';
import { escapeControls, shellWord } from '@parsec-conformance/support';
import { exitCodes } from '../../exit-codes.js';
import { print, printJson, progress } from '../../output.js';
import { ignoreLogErrors, untilInterrupted, warn } from './foreground.js';
import type { ServeOptions } from './serve-options.js';

export async function record(options: ServeOptions, upstream: string): Promise<void> {
  const { testFolder, parsecSocket, maxFrameBytes, quiet, json } = options;
  const say = json ? progress : (line: string): void => print(escapeControls(line));
  ignoreLogErrors();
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
