import { isAbsolute, join } from 'node:path';
import type { FindingCollector } from '../check/finding-collector.js';
import { authenticatorOf } from '../check/startup.js';
import { interpretConfig, type ServiceConfig, type Table, tableAt, textAt } from '../config/read-config.js';
import type { Release } from '../releases.js';

export const configFileName = 'config.toml';

/**
 * Gives every key manager a database in the new folder, so that nothing leads back to the old store. The paths are
 * relative on purpose: started in the wrong folder, the service finds no mappings, and so cannot erase any for
 * want of their key files.
 */
export function makeNewConfig(base: ServiceConfig, baseRelease: Release, out: string): ServiceConfig {
  const names = [...new Set(base.managers.map(({ name }) => name))];
  const managers = names.map((name, index) => ({
    name,
    manager_type: 'SQLite',
    sqlite_db_path: names.length === 1 ? './mappings.sqlite3' : `./mappings-${index + 1}.sqlite3`,
  }));
  // A release that never read [authenticator] gave its clients Direct, whatever the table says.
  const given = tableAt(base.document, 'authenticator');
  const keepsType = baseRelease.authenticatorTypes.length > 0 && given['auth_type'] !== undefined;
  const authenticator = keepsType ? given : { ...given, auth_type: authenticatorOf(base, baseRelease) };
  return interpretConfig(join(out, configFileName), {
    ...base.document,
    authenticator,
    key_manager: managers,
  });
}

function* pathSettings({
  document,
  providers,
}: ServiceConfig): Generator<[key: string, path: string | undefined]> {
  const fileAt = (table: Table, key: string): string | undefined =>
    /^file:(.*)/s.exec(textAt(table, key) ?? '')?.[1];
  yield ['socket_path', textAt(tableAt(document, 'listener'), 'socket_path')];
  for (const { table } of providers) {
    const library = textAt(table, 'library_path');
    // A bare library name is for the dynamic loader to find.
    yield ['library_path', library?.includes('/') ? library : undefined];
    yield ['access_key_file_name', textAt(table, 'access_key_file_name')];
    for (const key of ['owner_hierarchy_auth', 'endorsement_hierarchy_auth']) yield [key, fileAt(table, key)];
  }
}

export function checkRelativePaths(config: ServiceConfig, collector: FindingCollector): void {
  for (const [key, path] of pathSettings(config)) {
    if (path === undefined || isAbsolute(path)) continue;
    const message = `The ${key} is a relative path, so it now starts at the new folder.`;
    collector.report('warning', config.path, { code: 'path-relative', message });
  }
}
