import type { Command } from 'commander';
import { examples, jsonOption, runtimeOption } from '../../program.js';
import type { CheckAdapterFlags } from './check-adapter.js';

export function addAdapterCommands(program: Command): void {
  program
    .command('check-adapter')
    .description('test that an adapter follows the protocol, before it is used to judge a client')
    .requiredOption('--client <id>', 'exec:<command> for your own adapter, or any other client id')
    .addOption(runtimeOption())
    .addOption(jsonOption())
    .addHelpText('after', examples("parsec-conformance check-adapter --client 'exec:python3 adapter.py'"))
    .action(async (flags: CheckAdapterFlags) =>
      (await import('./check-adapter.js')).checkAdapterCommand(flags),
    );
}
