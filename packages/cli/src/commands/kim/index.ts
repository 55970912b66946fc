import { type Command, InvalidArgumentError, Option } from 'commander';
import { examples, jsonOption, repeated } from '../../program.js';
import { addLiveKimCommands } from '../kim-live/index.js';
import type { CheckFlags } from './check.js';
import { addDeviceOptions, serviceUidOption } from './device-options.js';
import type { MigrateFlags } from './migrate.js';

function commaList(value: string, earlier: string[] = []): string[] {
  return [...earlier, ...value.split(/[\s,]+/).filter(Boolean)];
}

// The last "=" divides the two, since a path in an on-disk store often ends in one.
function renaming(
  value: string,
  earlier: { from: string; to: string }[] = [],
): { from: string; to: string }[] {
  const [, from, to] = /^(.+)=([^=]+)$/s.exec(value) ?? [];
  if (from === undefined || to === undefined)
    throw new InvalidArgumentError('It must have the form OLD=NEW.');
  return [...earlier, { from, to }];
}

function storeToMerge(
  value: string,
  earlier: { path: string; from?: string }[] = [],
): { path: string; from?: string }[] {
  const [, path = value, from] = /^(.+)=(v?\d+\.\d+\.\d[^/=]*)$/s.exec(value) ?? [];
  return [...earlier, { path, from }];
}

function withServiceOptions(command: Command, from: Option): Command {
  command.addOption(from).requiredOption('--to <version>', 'the release to move to');
  return addDeviceOptions(command).option(
    '--accept <change>',
    'accept the one change that a finding names (repeatable)',
    repeated,
  );
}

function fromOption(): Option {
  return new Option('--from <version>', 'the release that wrote the store');
}

function allOption(): Option {
  return new Option('--all', 'show every key, finding and assumption');
}

function addInspect(kim: Command): void {
  kim
    .command('inspect')
    .description('list the keys in an on-disk or SQLite store, without their secrets')
    .argument('<path>', "an on-disk store's folder, or a SQLite file")
    .addOption(jsonOption())
    .addHelpText('after', examples('parsec-conformance kim inspect /var/lib/parsec/mappings'))
    .action(async (path: string, flags: { json?: boolean }) =>
      (await import('./inspect.js')).inspect(path, flags),
    );
}

function addCheck(kim: Command): void {
  const check = kim
    .command('check')
    .description('say what a release would do to each key, from the files alone');
  withServiceOptions(check, fromOption())
    .option('--new-workdir <dir>', 'the working directory after the upgrade, if it changes')
    .addOption(serviceUidOption("the service's user id, to check owners and modes in full"))
    .option('--features <list>', 'the cargo features that the new release is built with', commaList)
    .option('--big-endian', 'the device is big-endian')
    .addOption(allOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'parsec-conformance kim check --from 0.8.1 --to 1.5.0',
        'parsec-conformance kim check --root device.tar --new-config new.toml --from 0.8.1 --to 1.5.0',
      ),
    )
    .action(async (flags: CheckFlags) => (await import('./check.js')).check(flags));
}

function addMigrate(kim: Command): void {
  const migrate = kim
    .command('migrate')
    .description('make a new working directory with a SQLite store, repairing what the upgrade would break');
  withServiceOptions(migrate, fromOption().makeOptionMandatory())
    .requiredOption('--out <dir>', 'the folder to make')
    .option('--default-paths', "make it a tree to copy over a device's /, for a fixed unit and config")
    .option('--new-workdir <dir>', 'with --default-paths: the working directory on the new firmware')
    .option(
      '--merge <store[=version]>',
      'also take the keys of a store that no provider uses (repeatable)',
      storeToMerge,
    )
    .option('--dry-run', 'say what would happen, and write nothing')
    .option(
      '--rename <key=name>',
      'give the key APPLICATION/PROVIDER/NAME another name (repeatable)',
      renaming,
    )
    .option(
      '--rename-application <old=new>',
      "give all of an application's keys to another (repeatable)",
      renaming,
    )
    .option(
      '--leave-out <key>',
      'give up a key, or the file, folder, row or store of a finding (repeatable)',
      repeated,
    )
    .option('--repair-cipher-keys', 'keep Mbed Crypto keys whose cipher algorithm stops the service')
    .option('--repair-deterministic-keys', 'give Mbed Crypto keys with deterministic ECDSA the plain kind')
    .option('--trust-from', 'go on although the key files contradict --from')
    .addOption(serviceUidOption("who is to own the folder (default, for root: the service's user)"))
    .addOption(allOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'parsec-conformance kim migrate --config config.toml --from 0.6.0 --to 1.5.0 --out /var/lib/parsec/new',
        'parsec-conformance kim migrate --config config.toml --from 0.8.1 --to 1.5.0 --out new --rename app/2/tls=tls-hsm',
      ),
    )
    .action(async (flags: MigrateFlags) => (await import('./migrate.js')).migrate(flags));
}

export function addKimCommands(program: Command): void {
  const kim = program
    .command('kim')
    .description("check a service's key store before an upgrade, and migrate it")
    .addHelpText(
      'after',
      examples('parsec-conformance kim check --config config.toml --from 0.8.1 --to 1.5.0'),
    );
  addInspect(kim);
  addCheck(kim);
  addMigrate(kim);
  addLiveKimCommands(kim);
}
