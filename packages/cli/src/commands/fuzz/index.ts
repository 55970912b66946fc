import { type Command, InvalidArgumentError } from 'commander';
import { examples, jsonOption, once, positiveInteger, runtimeOption } from '../../program.js';
import type { FuzzFlags } from './fuzz.js';

function parseSeed(text: string): number {
  if (!/^\d{1,10}$/.test(text) || Number(text) >= 2 ** 32)
    throw new InvalidArgumentError('It must be a whole number from 0 to 4294967295.');
  return Number(text);
}

export function addFuzzCommands(program: Command): void {
  program
    .command('fuzz')
    .description('run generated cases against a client, and shrink each failure to a case file')
    .requiredOption('--client <id>', 'the client, as for run', once('fuzz takes one client.'))
    .option('--seed <n>', 'the same seed gives the same cases (default: a random one)', parseSeed)
    .option('--count <n>', 'how many cases to generate (default: 20000)', positiveInteger)
    .option('--known-failures <file>', 'use this list instead of the shipped ones')
    .option('--suite <name|file>', 'the suite whose cases that list names (default: full)')
    .option(
      '--max-failures <n>',
      'stop after shrinking this many new failures (default: 100)',
      positiveInteger,
    )
    .addOption(runtimeOption())
    .option('--out <dir>', 'where the findings, results.json and the reports go', 'results/fuzz')
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'parsec-conformance fuzz --client node',
        'parsec-conformance fuzz --client rust@. --seed 7 --count 100000',
      ),
    )
    .action(async (flags: FuzzFlags) => (await import('./fuzz.js')).fuzzCommand(flags));
}
