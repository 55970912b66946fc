// The entry point of parsec-mock. Client test suites start a mock for each test and allow it 200 ms, so upstream's
// options are served without Commander, which would add half of Node's own start-up time.
import { parseArgs } from 'node:util';
import { defaultFolder, defaultSocket } from './commands/mock/defaults.js';
import { serve } from './commands/mock/serve.js';
import { runReportingErrors } from './run-command.js';

const options = {
  'test-folder': { type: 'string' },
  'parsec-socket': { type: 'string' },
  quiet: { type: 'boolean' },
} as const;

function parseUpstreamOptions():
  { 'test-folder'?: string; 'parsec-socket'?: string; quiet?: boolean } | undefined {
  try {
    return parseArgs({ options }).values;
  } catch {
    return undefined;
  }
}

export async function main(): Promise<void> {
  const values = parseUpstreamOptions();
  if (!values) {
    const { execute, mockProgram } = await import('./main.js');
    return execute(mockProgram());
  }
  const { 'test-folder': folder, 'parsec-socket': parsecSocket = defaultSocket, quiet } = values;
  return runReportingErrors(() =>
    serve({ testFolder: folder ?? defaultFolder, parsecSocket, quiet }, folder !== undefined),
  );
}
