// Settings that provider-settings.test.ts gives both to the check and to real releases.

// [the token's PIN, user_pin before, user_pin after, whether 1.5.0 starts]
export const pinRows = [
  ['str:1234', 'str:1234', 'str:1234', false],
  ['hex:31323334', 'hex:31323334', 'hex:31323334', false],
  ['hex:31323334', 'hex:31323334', 'str:hex:31323334', true],
  ['1234', '1234', 'hex:31323334', true],
];

export const badSockets = [
  'absent/parsec.sock',
  'config.toml',
  'config.toml/parsec.sock',
  's'.repeat(108),
  '',
];

/** The finding for a row of each table with which the service does not start. */
export const settingCodes = { pinRows: 'pkcs11-pin-changed', badSockets: 'socket-unusable' };
