import { type Command, Option } from 'commander';
import { caseOption, examples, jsonOption, once, runtimeOption, suiteOption } from '../../program.js';
import type { CertifyFlags } from './certify.js';

const oneService = once('Certify takes one service; run it once for each.');

export function addCertifyCommands(program: Command): void {
  program
    .command('certify')
    .description('replay the cases against a real service, and check that it answers as they say')
    .option('--service <version>', 'a release of parsec-service, built on first use', oneService)
    .addOption(
      new Option('--service-bin <path>', 'an unreleased build of the service')
        .argParser(oneService)
        .conflicts('service'),
    )
    .addOption(suiteOption())
    .addOption(caseOption())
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
