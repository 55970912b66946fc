import { mkdirSync, renameSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { attributes, base64, hex, keyFileName, mapping, u32, u64 } from '../device.js';
import { blocked, deleted, hidden, loads, validKey } from './common.js';

const folder = 'mappings/YXBw/1';
const file = `${folder}/aw==`;
const valid = mapping(u32(2));
const beside =
  (path, content = valid) =>
  (device, old) =>
    validKey(device, old).write(path, content);
const moved = (from, to) => (device, old) => renameSync(validKey(device, old).path(from), device.path(to));
const asOwner = (device) => ({ serviceUid: statSync(device.folder).uid });
const asStranger = (device) => ({ serviceUid: statSync(device.folder).uid + 1 });

/** Lets any account read the store, whatever the umask. */
const opened = (device, old) => {
  validKey(device, old).chmod(file, 0o644).chmod(keyFileName(2), 0o644);
  for (const path of ['.', 'mappings', 'mappings/YXBw', folder]) device.chmod(path, 0o755);
  return device;
};

const corruptions = {
  'an empty file': Buffer.alloc(0),
  'a file cut short': valid.subarray(0, -1),
  'an enum out of range': mapping(u32(2), attributes({ type: [14] })),
  'a boolean of 2': mapping(u32(2), attributes({ flags: '0000021110' })),
  'a length of 2^63': Buffer.concat([u64(2n ** 63n), valid.subarray(8)]),
};

export const onDiskScenarios = [
  ...Object.entries(corruptions).map(([title, content]) => ({
    title,
    real: true,
    files: beside(`${folder}/${base64('bad')}`, content),
    outcomes: { '0.4.0 0.6.0 1.5.0': [{ k: 'blocked', bad: 'blocked' }, ['mapping-corrupt']] },
  })),
  {
    title: 'bytes after the id and after the record',
    real: true,
    files: beside(file, Buffer.concat([mapping(hex('02000000 ff')), hex('0a')])),
    outcomes: { '0.6.0': deleted('id-invalid', 'key-files-unmapped'), '0.7.2 1.5.0': loads() },
  },
  {
    title: 'files and folders that are not looked at',
    real: true,
    files: (device, old) => {
      validKey(device, old)
        .write('mappings/notes', '')
        .write('mappings/YXBw/notes', '')
        .write(`${folder}/old/notes`, '');
      mkdirSync(device.path('mappings/not base64/not a number'), { recursive: true });
      symlinkSync('nowhere', device.path(folder, 'broken'));
      symlinkSync('loop', device.path(folder, 'loop'));
    },
    outcomes: { '0.6.0 0.8.1 1.5.0': loads('link-broken') },
  },
  {
    title: 'a mapping behind a link',
    real: true,
    files: (device) => {
      moved('mappings/YXBw', 'elsewhere')(device);
      symlinkSync('../elsewhere', device.path('mappings/YXBw'));
    },
    outcomes: { '1.5.0': loads() },
  },
  ...['aw==.bak', 'ax==', '_w==', 'a+8=', 'aw===', 'YWJj=', 'YWJjZ'].map((name) => ({
    title: `a file named ${name}`,
    real: true,
    files: beside(`${folder}/${name}`),
    outcomes: {
      '0.6.0': loads('mapping-name-invalid'),
      '0.7.2 0.8.1 1.2.0 1.5.0': blocked('mapping-name-invalid'),
    },
  })),
  ...['aw', 'aw='].map((name) => ({
    title: `a key stored as ${name}`,
    real: true,
    files: moved(file, `${folder}/${name}`),
    outcomes: {
      '0.6.0 0.8.1 1.2.0': loads('mapping-name-unpadded'),
      '1.3.0 1.5.0': blocked('mapping-name-unpadded'),
    },
  })),
  ...(process.platform === 'linux' ? [Buffer.from([0x2f, 0xff])] : []).map((name) => ({
    title: 'a file name that is not UTF-8',
    real: true,
    files: (device, old) =>
      writeFileSync(Buffer.concat([Buffer.from(validKey(device, old).path(folder)), name]), valid),
    outcomes: { '0.6.0 1.5.0': blocked('mapping-name-invalid') },
  })),
  ...['01', '+1'].map((name) => ({
    title: `provider folder ${name}`,
    real: true,
    files: moved(folder, `mappings/YXBw/${name}`),
    outcomes: { '1.5.0': loads() },
  })),
  {
    title: 'a dangling mapping under a path that deletion does not use',
    real: true,
    files: (device) => device.write('mappings/YXBw/01/aw==', valid),
    outcomes: { '1.5.0': hidden('key-file-missing') },
  },
  {
    title: 'one key under two paths, alike',
    real: true,
    files: beside('mappings/YXBw/01/aw=='),
    outcomes: { '1.5.0': loads() },
  },
  {
    title: 'one key under two paths, unlike',
    files: beside('mappings/YXBw/01/aw==', mapping(u32(3))),
    outcomes: { '1.5.0': loads('mapping-duplicated') },
  },
  ...['one', '256', '-1'].map((name) => ({
    title: `provider folder ${name}`,
    real: true,
    files: beside(`mappings/YXBw/${name}/aw==`),
    outcomes: { '0.6.0 1.5.0': blocked('provider-folder-unknown') },
  })),
  ...[
    [4, '0.5.0', '0.6.0'],
    [5, '0.6.0', '0.7.2'],
  ].map(([number, before, since]) => ({
    title: `provider folder ${number}`,
    real: true,
    files: (device, old) => validKey(device, old).map('other', number, u32(2)),
    outcomes: {
      [before]: [{ k: 'blocked', other: 'blocked' }, ['provider-folder-unknown']],
      [since]: [{ k: 'loads', other: 'hidden' }, ['provider-not-running']],
    },
  })),
  ...['parsec', 'parsec/notes.txt', `parsec/${base64('tpmRootKeyTPM')}`].map((path) => ({
    title: `junk at ${path}`,
    real: true,
    files: beside(`mappings/${path}`, 'junk'),
    outcomes: { '0.8.1 1.3.0': loads(), '1.4.1 1.5.0': blocked('internal-folder-junk') },
  })),
  {
    title: 'an internal key of no provider',
    real: true,
    files: beside(`mappings/parsec/${base64('other')}`, 'junk'),
    outcomes: { '1.5.0': loads() },
  },
  {
    title: 'a client called parsec',
    real: true,
    files: (device) => device.key('k', { application: 'parsec' }),
    outcomes: { '1.5.0': loads() },
  },
  {
    title: 'a file in the place of the store',
    real: true,
    stops: true,
    files: (device) => device.write('mappings', ''),
    outcomes: { '1.5.0': [{}, ['store-obstructed']] },
  },
  { title: "a store of the service's own", files: opened, options: asOwner, outcomes: { '1.5.0': loads() } },
  {
    title: "another account's store",
    files: opened,
    options: asStranger,
    real: true,
    outcomes: {
      '1.0.0': loads(),
      '1.1.0': blocked('store-not-owned'),
      '1.4.1 1.5.0': blocked('store-not-owned', 'store-not-writable'),
    },
  },
  ...[
    [file, 0o600],
    [folder, 0o700],
  ].map(([path, mode]) => ({
    title: `a ${path} that the service cannot read`,
    files: (device) => opened(device).chmod(path, mode),
    options: asStranger,
    real: true,
    outcomes: { '0.8.1 1.0.0': blocked('store-unreadable') },
  })),
  {
    title: 'a key file that the service cannot read',
    files: (device) => opened(device).chmod(keyFileName(2), 0o600).chmod(folder, 0o777),
    options: asStranger,
    real: true,
    outcomes: { '0.8.1 1.0.0': deleted('key-file-unreadable', 'key-files-unmapped') },
  },
  {
    title: 'a mapping that the service cannot erase',
    files: (device) => opened(device).chmod(keyFileName(2), 0o600),
    options: asStranger,
    real: true,
    outcomes: { '0.8.1 1.0.0': blocked('key-file-unreadable', 'store-not-writable') },
  },
];
