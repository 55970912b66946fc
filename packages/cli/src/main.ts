import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { addAdapterCommands } from './commands/adapter/index.js';
import { addCertifyCommands } from './commands/certify/index.js';
import { addDoctorCommands } from './commands/doctor/index.js';
import { addFuzzCommands } from './commands/fuzz/index.js';
import { addKimCommands } from './commands/kim/index.js';
import { addMockCommands, defineMockProgram } from './commands/mock/index.js';
import { addReportCommands } from './commands/report/index.js';
import { addRunCommands } from './commands/run/index.js';
import { exitCodes } from './exit-codes.js';
import { examples } from './program.js';
import { runReportingErrors } from './run-command.js';

const { version } = JSON.parse(readFileSync(join(import.meta.dirname, '../../../package.json'), 'utf8')) as {
  version: string;
};

function newProgram(name: string): Command {
  return new Command(name)
    .version(version)
    .exitOverride()
    .showHelpAfterError('Add --help to see the options.');
}

export function execute(program: Command): Promise<void> {
  return runReportingErrors(async () => {
    try {
      await program.parseAsync();
    } catch (error) {
      if (!(error instanceof CommanderError)) throw error;
      process.exitCode = error.exitCode === 0 ? exitCodes.fine : exitCodes.couldNotCheck;
    }
  });
}

export function conformanceProgram(): Command {
  const program = newProgram('parsec-conformance')
    .description('Checks Parsec clients against shared cases, and key stores against service releases.')
    .addHelpText('after', examples('parsec-conformance run --client node'))
    .addHelpText(
      'after',
      '\nExit codes: 0 fine, 1 the thing checked is not fine, 2 the check could not be made.',
    );
  program.commandsGroup('Test a client:');
  addRunCommands(program);
  addFuzzCommands(program);
  addAdapterCommands(program);
  program.commandsGroup('Work with results:');
  addReportCommands(program);
  program.commandsGroup('Test an application without a service:');
  addMockCommands(program);
  program.commandsGroup('Check a service, or its upgrade:');
  addKimCommands(program);
  addCertifyCommands(program);
  program.commandsGroup('Get help:').helpCommand(true);
  addDoctorCommands(program);
  return program;
}

export function mockProgram(): Command {
  const program = newProgram('parsec-mock');
  defineMockProgram(program);
  return program;
}
