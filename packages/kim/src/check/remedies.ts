const restoreOrMove =
  'Restore it from a backup, or move it out of the store, which gives up the key that it named.';
const migrate = 'Run kim migrate, which repairs this in a new folder, before the new release ever starts.';
const checkAgain = 'and check again';

/** Every finding code, and what to do about it. docs/kim-rules.md explains each. */
export const remedies = {
  'config-invalid': 'Mend the config. If the upgrade brings a new one, give it with --new-config.',
  'authenticator-missing':
    'Add an [authenticator] table with auth_type = "Direct", which is what older releases always used. kim migrate does so.',
  'sqlite-unsupported':
    'Use a release that has the SQLite manager. Nothing converts a SQLite store to an on-disk one.',
  'root-refused': 'Run the service under an account of its own, or set core_settings.allow_root = true.',
  'feature-missing': 'Build the service with that feature.',
  'no-provider': 'Give the config a [[provider]] that can start.',
  'manager-unknown': 'Set key_info_manager to the name of a [[key_manager]].',
  'provider-duplicated': 'Remove one of the two from the config.',
  'store-path-ignored':
    'For an on-disk store, set manager_type = "OnDisk". For a database, name it in sqlite_db_path.',
  'socket-moved': 'Point clients at the new socket, or set listener.socket_path to the old one.',
  'socket-unusable': 'Create the folder, or correct listener.socket_path.',
  'provider-setting-invalid': 'Correct the setting in the config.',
  'pkcs11-pin-changed': 'Write the PIN so that the new release reads the same bytes.',
  'release-unknown': 'Try the build itself with kim verify --service-bin.',

  'workdir-unknown': 'Name the working directory with --workdir.',
  'unit-unsupported': 'Give --root, --config and --workdir as the service sees them.',
  'unit-sandbox': 'Change that setting in a drop-in, or move the files.',

  'store-missing': `If this is a copy of a device's files, give its folder with --root ${checkAgain}.`,
  'mappings-not-found': `Point the config at the store that names these keys. For a copy of a device's files, give --root.`,
  'store-left-behind':
    'Keep the manager_type and path that the old release used, or move the keys with kim migrate.',
  'store-disused':
    'If its keys are wanted, run kim migrate with the config that led to it. If not, move it away.',
  'link-broken': 'Make its target available, or remove the link.',
  'store-obstructed': 'Move it away, or correct the path or the manager_type in the config.',
  'store-unreadable':
    "Give it to the service's account with chown and chmod. If that is another account, name it with --service-uid.",
  'store-not-owned': "Give the store and all in it to the service's account with chown -R.",
  'store-not-writable': "Let the service's account write there, on a file system that is not read-only.",
  'database-damaged':
    'Restore the database from a backup. The .recover command of sqlite3 may save rows from a copy.',
  'database-schema': 'Restore the database from a backup, or use the release that wrote it.',
  'database-recovered': 'Keep that file with the database whenever you copy or move it.',

  'mapping-corrupt': restoreOrMove,
  'mapping-name-invalid':
    'If it is a stray file, move it out of the store. If it is a key, give it the base64 of its name.',
  'mapping-name-unpadded': 'Rename it with "=" padding to a multiple of four characters, or run kim migrate.',
  'mapping-duplicated': 'Move the one that you do not want out of the store.',
  'provider-folder-unknown': 'Move the folder out of the store, or use a release that has this provider.',
  'internal-folder-junk': 'Move it out of the store.',
  'row-invalid': 'Restore the database from a backup, or leave the row out with kim migrate --leave-out.',
  'root-record-unsupported': 'Delete that row, or run kim migrate, which leaves it out. It holds no key.',

  'provider-not-running': 'Add the provider to the config, with the key manager that holds these keys.',
  'provider-renamed':
    'Give the provider in the config the name that the row has, or run kim migrate with --new-config.',
  'provider-shadowed': 'Keep one provider of each type: requests cannot choose between two.',
  'key-unreachable':
    'Keep the authenticator that this application used, or give its keys a name that the new one can present with kim migrate --rename-application.',
  'authenticator-changed': 'Make sure that each application name still means the same client.',

  'id-invalid': restoreOrMove,
  'id-byte-order': migrate,
  'key-file-missing': `If the service runs in another folder, name it with --workdir ${checkAgain}. If not, restore the key file before the service starts.`,
  'key-file-unreadable':
    "Give the key file to the service's account before it starts. If that is another account, name it with --service-uid.",
  'key-file-corrupt':
    'Restore the key file from a backup, or move its mapping out of the store, which gives up the key.',
  'key-file-mismatch': 'Restore the key file that belongs to this mapping from a backup.',
  'key-file-old-format': migrate,
  'key-file-old-policy':
    'It has never worked under these releases. It will under a later one, after kim migrate.',
  'key-file-new-format': 'Use a later release. Nothing converts key files back.',
  'key-file-cipher':
    'Do not restart or reload the service yet. Destroy the key while it still runs, or run kim migrate with --repair-cipher-keys.',
  'key-file-deterministic':
    'Run kim migrate with --repair-deterministic-keys, and have its client ask for plain ECDSA. It stays the same key.',
  'key-files-unmapped':
    'If the keys are wanted, find the store that names them. If not, move the files out of the working directory.',

  'pkcs11-id-reversed': migrate,
  'pkcs11-writer-unknown': `Name the release that wrote the store with --from ${checkAgain}.`,
  'pkcs11-token-changed':
    'Select the token that holds the keys, by serial_number where the release allows it.',
  'pkcs11-pin-dropped': 'Copy user_pin into the new config.',
  'pkcs11-library-shared': 'Keep one PKCS11 provider in the config.',
  'pkcs11-store-shared': 'Keep one PKCS11 provider in the config.',
  'writer-contradicted':
    'Make sure that --from names the release that wrote the store: PKCS11 ids depend on it.',

  'tpm-legacy-context':
    'Do not reboot. Start 0.8.1 or later, use each key once so that it is converted, and only then reboot.',
  'tpm-imported-pair': 'Make sure that you have the original key. After the upgrade, import it again.',
  'tpm-id-too-new': 'Use a later release.',
  'tpm-size-zero': 'Destroy the key and import it again, stating its size.',
  'tpm-root-record-corrupt': 'Remove the record. It holds no key, and the service writes it again.',

  'cryptoauthlib-erases':
    'Back up the store, and avoid starting or reloading this release with the CryptoAuthLib provider.',
  'cryptoauthlib-unread':
    'Keep a backup of the store: this release does not use the mappings, and later ones erase them.',

  'name-clash': 'When you move to SQLite, give one of the two another name with kim migrate --rename.',
  'path-relative': 'Make the path absolute in the new config.',
} as const;

export type FindingCode = keyof typeof remedies;
