import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  caseOption,
  examples,
  jsonOption,
  once,
  repeated,
  runtimeOption,
  suiteOption,
} from '../../program.js';
import type { ExplainFlags } from './explain.js';
import type { GateFlags } from './gate.js';
import type { ListFlags } from './list.js';
import type { RunFlags } from './run.js';

const clientForms = 'rust@0.16.0, go@<commit>, node, a folder as rust@./path, or exec:<command>';

function parseShard(text: string): { index: number; count: number } {
  const [, index = 0, count = 0] = /^(\d{1,6})\/(\d{1,6})$/.exec(text)?.map(Number) ?? [];
  if (index < 1 || index > count)
    throw new InvalidArgumentError('It must be I/N with I from 1 to N, as in 2/4.');
  return { index, count };
}

function parseJobs(text: string): number {
  if (!/^[1-9]\d{0,5}$/.test(text)) throw new InvalidArgumentError('It must be a whole number, 1 or more.');
  return Number(text);
}

const knownFailuresOption = (): Option =>
  new Option('--known-failures <file>', 'use this list instead of the shipped ones');
const jobsOption = (): Option =>
  new Option('--jobs <count>', 'run at most this many adapters at once').argParser(parseJobs);
const outOption = (): Option =>
  new Option('--out <dir>', 'where results.json and the reports go').default('results');

export function addRunCommands(program: Command): void {
  program
    .command('run')
    .description('run cases against clients and print the compatibility matrix')
    .option('--client <id>', `${clientForms} (repeatable; default: every known version)`, repeated)
    .addOption(suiteOption())
    .addOption(caseOption())
    .addOption(knownFailuresOption())
    .option(
      '--service <version>',
      'also run end-to-end workflows against this real release (repeatable)',
      repeated,
    )
    .option('--service-bin <path>', 'the same, against an unreleased build of the service')
    .option('--shard <i/n>', 'run one of n shares of the cases; merge joins them', parseShard)
    .addOption(jobsOption())
    .addOption(runtimeOption())
    .addOption(outOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        "parsec-conformance run --client rust@0.16.0 --case 'statuses/*'",
        'parsec-conformance run --service 1.5.0',
      ),
    )
    .action(async (flags: RunFlags) => (await import('./run.js')).runCommand(flags));

  program
    .command('gate')
    .description('pass or fail one client, for its release job')
    .requiredOption('--client <id>', clientForms, once('The gate takes one client; use run for several.'))
    .addOption(knownFailuresOption())
    .option('--baseline <results.json>', 'also fail on any case that has regressed since that run')
    .option('--allow-partial-baseline', 'accept a baseline that covers only some of the cases')
    .addOption(
      new Option('--level <level>', 'required ignores the recommended cases')
        .choices(['required', 'recommended'])
        .default('recommended'),
    )
    .option('--update', 'write the known-failures file (default: known-failures.yaml) to match this run')
    .addOption(suiteOption())
    .addOption(jobsOption())
    .addOption(runtimeOption())
    .addOption(outOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples('parsec-conformance gate --client rust@. --known-failures known-failures.yaml'),
    )
    .action(async (flags: GateFlags) => (await import('./gate.js')).gateCommand(flags));

  program
    .command('list')
    .description('list the cases')
    .addOption(suiteOption())
    .addOption(caseOption())
    .addOption(jsonOption())
    .addHelpText('after', examples('parsec-conformance list --case statuses'))
    .action(async (flags: ListFlags) => (await import('./list.js')).listCommand(flags));

  program
    .command('explain')
    .description("show a case's rule and exchange, and each client's result")
    .argument('<case>', "the case's id")
    .option('--client <id>', 'run the case against this client now (repeatable)', repeated)
    .addOption(
      new Option(
        '--results <results.json>',
        'take the verdicts from here (default: results/, if it is there)',
      ).conflicts('client'),
    )
    .addOption(suiteOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples('parsec-conformance explain delivery/cut/header/after-opcode --client node'),
    )
    .action(async (id: string, flags: ExplainFlags) =>
      (await import('./explain.js')).explainCommand(id, flags),
    );
}
