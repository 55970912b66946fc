import { type Command, Option } from 'commander';
import { examples, jsonOption, positiveInteger, repeated } from '../../program.js';
import { addDeviceOptions } from '../kim/device-options.js';
import type { MatrixFlags } from './matrix.js';
import type { VerifyFlags } from './verify.js';

function addVerify(kim: Command): void {
  addDeviceOptions(kim.command('verify'))
    .description(
      'start a real release on a private copy of a store, try every key, and compare with kim check',
    )
    .option(
      '--to <version>',
      'the release to build and start; with --service-bin, the one whose rules predict',
    )
    .option('--service-bin <path>', 'start this build of the service')
    .option('--from <version>', 'the release that wrote the store')
    .option('--new-workdir <folder>', 'the working directory after the upgrade, if it changes')
    .option('--accept <change>', 'accept the one change that a finding names (repeatable)', repeated)
    .option(
      '--allow-provider <type>',
      'let Pkcs11, Tpm or another provider reach its real hardware (repeatable)',
      repeated,
    )
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'parsec-conformance kim verify --from 0.8.1 --to 1.5.0',
        'parsec-conformance kim verify --config config.toml --service-bin target/debug/parsec',
      ),
    )
    .action(async (flags: VerifyFlags) => (await import('./verify.js')).verify(flags));
}

function addMatrix(kim: Command): void {
  kim
    .command('matrix')
    .description('have real releases write key stores and others load them, and compare with kim check')
    .option('--writer <version>', 'only stores that this release writes (repeatable)', repeated)
    .option('--reader <version>', 'only this release loads them; any published one (repeatable)', repeated)
    .addOption(
      new Option(
        '--service-bin <path>',
        'load the recorded stores under this build, and exit 1 if a key fares worse than under the newest release',
      ).conflicts(['reader', 'record']),
    )
    .option('--provider <type>', 'only MbedCrypto, Pkcs11 or Tpm (repeatable)', repeated)
    .option('--manager <type>', 'only OnDisk or SQLite (repeatable)', repeated)
    .option('--scenario <name>', 'only this scenario, such as unchanged or dangling (repeatable)', repeated)
    .option('--jobs <count>', 'how many stores to try at once (default: one for each core)', positiveInteger)
    .option('--out <folder>', 'write results.json and the reports here')
    .option('--record <folder>', 'keep each store here, with its observed outcomes')
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'parsec-conformance kim matrix --writer 0.8.1 --reader 1.5.0',
        'parsec-conformance kim matrix --service-bin target/debug/parsec',
        'parsec-conformance kim matrix --out results/kim',
      ),
    )
    .action(async (flags: MatrixFlags) => (await import('./matrix.js')).matrix(flags));
}

export function addLiveKimCommands(kim: Command): void {
  addVerify(kim);
  addMatrix(kim);
}
