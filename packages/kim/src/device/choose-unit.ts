import { dirname, isAbsolute, join, resolve } from 'node:path';
import { UserError } from '@parsec-conformance/support';
import type { SettingSources } from './resolve-settings.js';
import { loadUnit, type Unit, unitName, type Unknown } from './systemd/load-unit.js';
import { configOf, workdirOf } from './systemd/unit-settings.js';

/** Whether one of the given configs is the unit's, or lies beside it as a package's .rpmnew does. */
function runsWithConfig(unit: Unit, given: readonly string[]): boolean {
  const [config, workdir] = [configOf(unit), workdirOf(unit)];
  const path = 'path' in config ? config.path : '/etc/parsec/config.toml';
  const absolute = isAbsolute(path) || 'unknown' in workdir ? path : join(workdir.path, path);
  const folderOf = (file: string): string => unit.files.realPath(dirname(resolve(file)));
  return given.some((file) => folderOf(file) === folderOf(absolute));
}

/** The unit that describes the service being checked, or why there is none. */
export function chooseUnit({ options, files, copy }: Omit<SettingSources, 'unit'>): Unit | Unknown {
  const name = unitName(options.unit);
  // This machine's own service says nothing about a config that was brought from elsewhere.
  const mayBeUnrelated = copy === undefined && options.unit === undefined && options.configPath !== undefined;
  let unit: Unit | undefined;
  try {
    unit = loadUnit(files, name);
  } catch (error) {
    if (!mayBeUnrelated || !(error instanceof UserError)) throw error;
    return { unknown: `${name} could not be read` };
  }
  if (unit === undefined && options.unit !== undefined)
    throw new UserError(`There is no systemd unit ${name}.`, { remedy: 'Correct --unit.' });
  if (unit === undefined) return { unknown: `there is no ${name}` };
  if (unit.isMasked) return { unknown: `${name} is masked by ${unit.path}` };
  const given = [options.configPath, options.newConfigPath].filter((path) => path !== undefined);
  return mayBeUnrelated && !runsWithConfig(unit, given)
    ? { unknown: `this machine's ${name} runs with another config` }
    : unit;
}
