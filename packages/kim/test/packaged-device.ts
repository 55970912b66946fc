// A copy of a device's `/`, laid out as distributions package the service.
import { mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { dirname } from 'node:path';
import { stringify } from 'smol-toml';
import { config, Device, keyFileName, onDisk } from './device.js';

export const vendorUnit = 'usr/lib/systemd/system/parsec.service';
export const adminUnit = 'etc/systemd/system/parsec.service';
export const execStart = 'ExecStart=/usr/libexec/parsec/parsec --config /etc/parsec/config.toml';
export const service = (...lines) => ['[Service]', ...lines, ''].join('\n');

export class PackagedDevice extends Device {
  /** It has the key `k`, whose key file is in `workdir`, and no unit. */
  constructor({ workdir = 'var/lib/parsec', ...changes } = {}) {
    super();
    rmSync(this.configPath);
    const settings = { core_settings: {}, key_manager: [{ ...onDisk, store_path: undefined }], ...changes };
    this.write('etc/parsec/config.toml', stringify(config(settings)))
      .write('etc/passwd', 'root:x:0:0::/root:/bin/sh\nparsec:x:990:980:Parsec:/home/parsec:/sbin/nologin\n')
      .write('etc/group', 'root:x:0:\nparsec:x:980:\ntss:x:59:other,parsec\nkeys:x:60:\n')
      .key('k', { store: 'var/lib/parsec/mappings' });
    mkdirSync(this.path(workdir), { recursive: true });
    renameSync(this.path(keyFileName(2)), this.path(workdir, keyFileName(2)));
  }

  /** The unit of openSUSE and Yocto, with more lines. */
  unit(...lines) {
    return this.write(
      vendorUnit,
      service('User=parsec', 'WorkingDirectory=/var/lib/parsec/', execStart, ...lines),
    );
  }

  link(path, target) {
    mkdirSync(dirname(this.path(path)), { recursive: true });
    symlinkSync(target, this.path(path));
    return this;
  }
}
