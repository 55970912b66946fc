import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { addAdapterCommands } from './commands/adapter/index.js';
import { addCertifyCommands } from './commands/certify/index.js';
import { addDoctorCommands } from './commands/doctor/index.js';
import { addKimCommands } from './commands/kim/index.js';
import { addMockCommands, defineMockProgram } from './commands/mock/index.js';
import { addReportCommands } from './commands/report/index.js';
import { addRunCommands } from './commands/run/index.js';
import { examples, exitCodes } from './program.js';

const { version } = JSON.parse(readFileSync(new URL('../../../package.json', import.meta.url), 'utf8')) as {
  version: string;
};

function newProgram(name: string): Command {
  return new Command(name)
    .version(version)
    .exitOverride()
    .showHelpAfterError('Add --help to see the options.');
}

export async function execute(program: Command): Promise<void> {
  // A reader that leaves early, such as `head`, is not an error.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? exitCodes.fine : exitCodes.couldNotCheck;
      return;
    }
    const { reportError } = await import('./output.js');
    reportError(error);
  }
}

export function conformanceProgram(): Command {
  const program = newProgram('parsec-conformance')
    .description('Checks Parsec clients against shared cases, and key stores against service releases.')
    .addHelpText('after', examples('parsec-conformance run --client node'))
    .addHelpText(
      'after',
      '\nExit codes: 0 fine, 1 the thing checked is not fine, 2 the check could not be made.',
    );
  addRunCommands(program);
  addReportCommands(program);
  addMockCommands(program);
  addKimCommands(program);
  addCertifyCommands(program);
  addAdapterCommands(program);
  addDoctorCommands(program);
  return program;
}

export function mockProgram(): Command {
  const program = newProgram('parsec-mock');
  defineMockProgram(program);
  return program;
}
