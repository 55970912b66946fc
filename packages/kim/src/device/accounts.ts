import type { DeviceFiles } from './device-files.js';

export interface PasswdEntry {
  readonly name: string;
  readonly uid: number;
  readonly gid: number;
  readonly home: string;
}

export const rootAccount: PasswdEntry = { name: 'root', uid: 0, gid: 0, home: '/root' };

export function numericId(text: string | undefined): number | undefined {
  return text !== undefined && /^\d{1,10}$/.test(text) ? Number(text) : undefined;
}

/** Image-based systems keep their packaged accounts in /usr/lib. */
function rowsOf(files: DeviceFiles, database: 'passwd' | 'group'): string[][] {
  return ['/etc', '/usr/lib']
    .flatMap((folder) => files.text(`${folder}/${database}`)?.split('\n') ?? [])
    .map((line) => line.trim().split(':'))
    .filter(([name, , id]) => !name?.startsWith('#') && numericId(id) !== undefined);
}

/** Looks up a user name or a uid in the device's passwd file. */
export function findAccount(files: DeviceFiles, user: string): PasswdEntry | undefined {
  const column = numericId(user) === undefined ? 0 : 2;
  const row = rowsOf(files, 'passwd').find((fields) => fields[column] === user);
  if (row === undefined) return user === 'root' || user === '0' ? rootAccount : undefined;
  const [name = user, , uid, gid, , home = '/'] = row;
  return { name, uid: Number(uid), gid: Number(gid), home };
}

/** The primary group, then the others. Gives nothing unless the device's files name them all. */
export function findGids(
  files: DeviceFiles,
  account: PasswdEntry,
  primary: string | undefined,
  supplementary: readonly string[],
): number[] | undefined {
  const rows = rowsOf(files, 'group');
  const gids = [primary ?? String(account.gid), ...supplementary].map(
    (group) => numericId(group) ?? numericId(rows.find(([name]) => name === group)?.[2]),
  );
  if (rows.length === 0 || !gids.every((gid) => gid !== undefined)) return undefined;
  const memberships = rows.filter(([, , , members]) => members?.split(',').includes(account.name));
  return [...new Set([...gids, ...memberships.map(([, , gid]) => Number(gid))])];
}
