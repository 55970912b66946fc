import type { Command } from 'commander';
import { examples, jsonOption } from '../../program.js';

export function addDoctorCommands(program: Command): void {
  program
    .command('doctor')
    .description('show which tools are installed, how to get the rest, and what is cached')
    .option('--strict', 'exit 1 if any tool is missing; each is needed for only some commands')
    .addOption(jsonOption())
    .addHelpText('after', examples('parsec-conformance doctor'))
    .action(async (options: { strict?: boolean; json?: boolean }) => {
      const { doctor } = await import('./action.js');
      await doctor(options);
    });
}
