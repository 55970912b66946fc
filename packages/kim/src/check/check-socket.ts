import { dirname, isAbsolute, posix } from 'node:path';
import { locate } from '../config/locate.js';
import { type ServiceConfig, tableAt, textAt } from '../config/read-config.js';
import { DeviceFiles } from '../device/device-files.js';
import { findUnitFiles, systemSearchPath } from '../device/systemd/unit-files.js';
import { ignoresKey, type Release } from '../releases.js';
import { accessAt, refusalOf, statIfPresent } from '../store/files.js';
import type { FindingCollector } from './finding-collector.js';
import type { Severity } from './prediction.js';
import type { Startup } from './startup.js';

const maxSocketPathBytes = 107;
const madeAtBoot = /^\/(run|var\/run|dev)\//;
const notCopied = /^\/(tmp|var\/tmp|var\/volatile)\//;

export function socketPathOf(config: ServiceConfig, release: Release): string {
  const given = textAt(tableAt(config.document, 'listener'), 'socket_path');
  return given === undefined || ignoresKey(release, 'socket_path') ? release.defaultSocketPath : given;
}

function findProblem(socket: string, { servicePaths, account }: Startup): [Severity, string] | undefined {
  if (socket === '' || socket.includes('\0')) return ['fatal', 'that is not a path'];
  if (Buffer.byteLength(socket) > maxSocketPathBytes)
    return ['fatal', `a socket's path has at most ${maxSocketPathBytes} bytes`];
  const isCopy = servicePaths.root !== undefined;
  if (madeAtBoot.test(posix.normalize(socket)) || (isCopy && notCopied.test(socket))) return undefined;
  const folder = locate(dirname(socket), servicePaths);
  // A migration's working directory is not made yet, and a folder that is closed to us shows nothing.
  if (!isAbsolute(socket) && statIfPresent(servicePaths.workdir) === undefined) return undefined;
  if (refusalOf(`${folder}/.`, 0) === 'EACCES') return undefined;

  const stats = statIfPresent(folder);
  if (stats === undefined && isCopy)
    return ['risk', 'its folder is not in the copy, and the service does not create it'];
  if (!stats?.isDirectory())
    return ['fatal', 'its folder does not exist, and the service does not create it'];
  if (statIfPresent(locate(socket, servicePaths))?.isSocket() === false)
    return ['fatal', 'a file or folder is already there'];
  return account.may('write', accessAt(folder))
    ? undefined
    : ['fatal', `${account.label} may not write in its folder`];
}

/** With socket activation, systemd opens the socket and the service ignores socket_path. */
function isSocketActivated({ servicePaths }: Startup): boolean {
  return (
    findUnitFiles(new DeviceFiles(servicePaths.root), systemSearchPath, 'parsec.socket')?.isMasked === false
  );
}

/** The last step of start-up, so providers have already erased whatever they erase. */
export function checkSocket(startup: Startup, collector: FindingCollector): void {
  const { config, release } = startup;
  // A release with a fixed socket creates its folder.
  if (ignoresKey(release, 'socket_path')) return;
  const socket = socketPathOf(config, release);
  const [severity, cause] = findProblem(socket, startup) ?? [];
  if (severity === undefined || isSocketActivated(startup)) return;
  const message = `The service ${severity === 'fatal' ? 'cannot' : 'may be unable to'} listen on "${socket}": ${cause}.`;
  collector.report(severity, config.path, { code: 'socket-unusable', message });
}
