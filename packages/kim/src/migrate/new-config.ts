import { isAbsolute } from 'node:path';
import type { FindingCollector } from '../check/finding-collector.js';
import { authenticatorOf } from '../check/startup.js';
import {
  interpretConfig,
  type ServiceConfig,
  type TomlTable,
  tableAt,
  textAt,
} from '../config/read-config.js';
import type { Release } from '../releases.js';

/** Gives every key manager a new database, so that nothing leads back to an old store. No path means the default. */
export function makeNewConfig(
  base: ServiceConfig,
  baseRelease: Release,
  path: string,
  databasePath: (index: number, count: number) => string | undefined,
): ServiceConfig {
  const names = [...new Set(base.managers.map(({ name }) => name))];
  const managers = names.map((name, index) => {
    const given = databasePath(index, names.length);
    return { name, manager_type: 'SQLite', ...(given !== undefined && { sqlite_db_path: given }) };
  });
  // A release that never read [authenticator] gave its clients Direct, whatever the table says.
  const given = tableAt(base.document, 'authenticator');
  const keepsType = baseRelease.authenticatorTypes.length > 0 && given['auth_type'] !== undefined;
  const authenticator = keepsType ? given : { ...given, auth_type: authenticatorOf(base, baseRelease) };
  return interpretConfig(path, {
    ...base.document,
    authenticator,
    key_manager: managers,
  });
}

function* pathSettings({
  document,
  providers,
}: ServiceConfig): Generator<[key: string, path: string | undefined]> {
  const fileAt = (table: TomlTable, key: string): string | undefined =>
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
