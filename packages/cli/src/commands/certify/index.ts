import { type Command, InvalidArgumentError, Option } from 'commander';
import { examples, jsonOption, repeated, runtimeOption } from '../../program.js';
import type { CertifyFlags } from './certify.js';

function once(value: string, earlier: string | undefined): string {
  if (earlier !== undefined)
    throw new InvalidArgumentError('Certify takes one service; run it once for each.');
  return value;
}

export function addCertifyCommands(program: Command): void {
  program
    .command('certify')
    .description('replay the cases against a real service, and check that it answers as they say')
    .option('--service <version>', 'a release of parsec-service, built on first use', once)
    .addOption(
      new Option('--service-bin <path>', 'an unreleased build of the service')
        .argParser(once)
        .conflicts('service'),
    )
    .option('--suite <name|file>', 'full (the default), required, or a suite file')
    .option('--case <glob>', 'only these cases: an id, a topic or a glob (repeatable)', repeated)
    .option('--verbose', 'name each case that is not certifiable, with its reason')
    .addOption(runtimeOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'parsec-conformance certify --service 1.5.0',
        'parsec-conformance certify --service-bin target/debug/parsec --case aead --verbose',
      ),
    )
    .action(async (flags: CertifyFlags) => (await import('./certify.js')).certifyCommand(flags));
}
