import { type Command, InvalidArgumentError, Option } from 'commander';

function uid(value: string): number {
  if (/^\d{1,10}$/.test(value) && Number(value) < 2 ** 32 - 1) return Number(value);
  throw new InvalidArgumentError('It must be a user id, as `id -u parsec` prints it.');
}

/** The flags that say where a service's files are. */
export function addDeviceOptions(command: Command): Command {
  return command
    .option('--root <path>', "a folder or tar archive with a copy of the device's files")
    .option('--unit <name>', "the service's systemd unit (default: parsec.service)")
    .option('--config <file>', "the config.toml that the service runs with now (default: the unit's)")
    .option(
      '--workdir <dir>',
      "the service's working directory (default: the unit's, or the config's folder)",
    )
    .option('--new-config <file>', 'the config after the upgrade, if it changes');
}

export function serviceUidOption(description: string): Option {
  return new Option('--service-uid <uid>', description).argParser(uid);
}
