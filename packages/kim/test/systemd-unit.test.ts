import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { lacks } from '../../../test/helpers/needs.js';
import { DeviceFiles } from '../src/device/device-files.js';
import { loadUnit } from '../src/device/systemd/load-unit.js';
import { configOf, userOf, workdirOf } from '../src/device/systemd/unit-settings.js';
import { adminUnit, execStart, PackagedDevice, service, vendorUnit } from './packaged-device.js';

const inFolder = (path) => service(`WorkingDirectory=${path}`);
const whole = (path) => service('User=parsec', `WorkingDirectory=${path}`, execStart);
const command = (line, ...more) => ({
  [`${adminUnit}.d/a.conf`]: service('ExecStart=', `ExecStart=${line}`, ...more),
});
const packaged = { workdir: '/var/lib/parsec', config: '/etc/parsec/config.toml', user: 'parsec' };

function build(files) {
  const device = new PackagedDevice().unit();
  for (const [path, text] of Object.entries(files)) {
    if (text.startsWith('-> ')) device.link(path, text.slice(3));
    else device.write(path, text);
  }
  return device;
}

function settingsOf(device, name = 'parsec.service') {
  const unit = loadUnit(new DeviceFiles(device.folder), name);
  const pathOf = (found) => found.path?.replace(/(?<=.)\/$/, '') ?? found;
  return { workdir: pathOf(workdirOf(unit)), config: pathOf(configOf(unit)), user: userOf(unit).name };
}

// [title, files over the packaged unit, the settings that differ from it, the unit's name]
const loading = [
  ['the packaged unit', {}, {}],
  [
    '/etc before /run',
    { [adminUnit]: whole('/a'), 'run/systemd/system/parsec.service': whole('/b') },
    { workdir: '/a' },
  ],
  ['/run before /usr', { 'run/systemd/system/parsec.service': whole('/b') }, { workdir: '/b' }],
  [
    'a unit that replaces all of another',
    { [adminUnit]: service(execStart) },
    { workdir: '/', user: 'root' },
  ],
  [
    'a linked unit',
    { [adminUnit]: '-> ../../../opt/p.service', 'opt/p.service': whole('/a') },
    { workdir: '/a' },
  ],
  [
    'drop-ins by file name, whatever their folders',
    { [`${adminUnit}.d/10.conf`]: inFolder('/a'), [`${vendorUnit}.d/20.conf`]: inFolder('/b') },
    { workdir: '/b' },
  ],
  [
    'a drop-in that hides one of its name',
    { [`${adminUnit}.d/a.conf`]: service('User=root'), [`${vendorUnit}.d/a.conf`]: inFolder('/b') },
    { user: 'root' },
  ],
  [
    'a masked drop-in',
    { [`${adminUnit}.d/a.conf`]: '-> /dev/null', [`${vendorUnit}.d/a.conf`]: inFolder('/b') },
    {},
  ],
  [
    'files that are not drop-ins',
    { [`${adminUnit}.d/a.conf~`]: inFolder('/a'), [`${adminUnit}.d/.a.conf`]: inFolder('/a') },
    {},
  ],
  [
    'a drop-in for all services',
    { 'etc/systemd/system/service.d/a.conf': inFolder('/a') },
    { workdir: '/a' },
  ],
  [
    "the unit's own drop-in before one for all services",
    { 'etc/systemd/system/service.d/a.conf': inFolder('/a'), [`${vendorUnit}.d/a.conf`]: inFolder('/b') },
    { workdir: '/b' },
  ],
  [
    "an alias's drop-in",
    {
      'usr/lib/systemd/system/keys.service': '-> parsec.service',
      'etc/systemd/system/keys.service.d/a.conf': inFolder('/%N'),
    },
    { workdir: '/parsec' },
  ],
  [
    'a template and a drop-in for a prefix',
    {
      'usr/lib/systemd/system/parsec-hsm@.service': whole('/%j/%i/%I'),
      'etc/systemd/system/parsec-.service.d/a.conf': service('User=%j'),
    },
    { workdir: '/hsm/a-b/a/b', user: 'hsm' },
    'parsec-hsm@a-b.service',
  ],
  [
    'resets',
    { [`${adminUnit}.d/a.conf`]: service('User=', 'WorkingDirectory=') },
    { workdir: '/', user: 'root' },
  ],
  ['other sections', { [`${adminUnit}.d/a.conf`]: `User=a\n[Install]\nUser=b\n[service]\nUser=c\n` }, {}],
  [
    'a byte-order mark, CRLF and spaces',
    { [`${adminUnit}.d/a.conf`]: '\ufeff[Service]\r\n  WorkingDirectory = /a b # c \r\n' },
    { workdir: '/a b # c' },
  ],
  ['an optional folder that is not absolute', { [`${adminUnit}.d/a.conf`]: inFolder('-relative') }, {}],
  [
    "the manager's specifiers",
    { [`${adminUnit}.d/a.conf`]: inFolder('%S%h/%u/%%') },
    { workdir: '/var/lib/root/root/%' },
  ],
  [
    'continued lines',
    command('/usr/bin/parsec \\\n# --config /old \\\n  --config \\\n /a'),
    { config: '/a' },
  ],
  [
    'a comment that ends in a backslash',
    command('/usr/bin/parsec -c /a', '; note \\', 'User=root'),
    { config: '/a', user: 'root' },
  ],
  [
    'quotes and escapes',
    command(String.raw`/usr/bin/parsec -c %E/"a b"/'\x63'\s\144`),
    { config: '/etc/a b/c d' },
  ],
];

test.for(loading)('%s', ([, files, expected, name]) => {
  expect(settingsOf(build(files), name)).toEqual({ ...packaged, ...expected });
});

describe.skipIf(lacks('systemd-analyze'))('systemd agrees on', () => {
  test.for(loading)('%s', ([, files, expected, name = 'parsec.service']) => {
    const { stdout } = spawnSync(
      'systemd-analyze',
      ['verify', '--man=no', `--root=${build(files).folder}`, name],
      {
        env: { PATH: process.env.PATH, HOME: '/root', SYSTEMD_LOG_LEVEL: 'debug' },
        encoding: 'utf8',
      },
    );
    const field = (label) => new RegExp(`^\\s+${label}: (.*)$`, 'm').exec(stdout)?.[1];
    expect({
      workdir: field('WorkingDirectory'),
      config: / (?:-c|--config) "?([^"]*)/.exec(field('Command Line'))?.[1],
      user: field('User') ?? 'root',
    }).toEqual({ ...packaged, ...expected });
  });
});

// systemd settles these only when it starts the service.
test.for([
  ['no --config', command('/usr/bin/parsec'), { config: 'config.toml' }],
  ['--config=', command('-/usr/bin/parsec --config=/a'), { config: '/a' }],
  ['another argv[0]', command('@/usr/bin/parsec -c/no -c/a'), { config: '/a' }],
  ['a launcher', command('/usr/bin/ionice -c 3 /usr/bin/parsec -c /a'), { config: '/a' }],
  ['full privileges', command('+/usr/bin/parsec -c /a'), { config: '/a', user: 'root' }],
  ['~', { [`${adminUnit}.d/a.conf`]: inFolder('~') }, { workdir: '/home/parsec' }],
  ['an optional folder that is there', { [`${adminUnit}.d/a.conf`]: inFolder('-/etc') }, { workdir: '/etc' }],
  [
    'an optional folder that is missing',
    { [`${adminUnit}.d/a.conf`]: inFolder('-/absent') },
    { workdir: '/' },
  ],
  ['a uid', { [`${adminUnit}.d/a.conf`]: service('User=990') }, {}],
  ['$NAME', command('/usr/bin/parsec $NONE $ARGS', `Environment="ARGS=-c '/a b'"`), { config: '/a b' }],
  [
    '${NAME}',
    command('/usr/bin/parsec -c ${HOME}/${A}$$', 'Environment=A=1', 'Environment=B=2 "A=a b"'),
    { config: '/home/parsec/a b$' },
  ],
  [
    'a cleared environment',
    command('/usr/bin/parsec -c /a${A}', 'Environment=A=1', 'Environment='),
    { config: '/a' },
  ],
  ['no substitution', command(':/usr/bin/parsec -c /${A}', 'Environment=A=1'), { config: '/${A}' }],
  [
    'environment files, which win',
    {
      ...command(
        '/usr/bin/parsec $ARGS',
        'EnvironmentFile=-/absent',
        'EnvironmentFile=/etc/default/p*',
        'Environment=ARGS=-c/no',
      ),
      'etc/default/parsec': '# ARGS=-c/old\nARGS="--config \\\n/a"\n;ARGS=x\n',
    },
    { config: '/a' },
  ],
])('%s', ([, files, expected]) => {
  expect(settingsOf(build(files))).toEqual({ ...packaged, ...expected });
});

test.for([
  [command(`/bin/sh -c 'cd /a && exec /usr/bin/parsec'`), 'starts /bin/sh, not the service itself'],
  [command('/usr/bin/start-parsec /var/lib/parsec'), 'not the service itself'],
  [command('/usr/bin/parsec -c /%b'), 'a specifier that is not supported'],
  [command('/usr/bin/parsec -c "/a'), 'an open quote'],
  [command('/usr/bin/parsec $ARGS', 'EnvironmentFile=/absent'), '/absent, named by EnvironmentFile='],
  [{ [`${adminUnit}.d/a.conf`]: service(execStart) }, 'adds a second command'],
])('the config is not guessed: %#', ([files, reason]) => {
  expect(settingsOf(build(files)).config).toEqual({ unknown: expect.stringContaining(reason) });
});
