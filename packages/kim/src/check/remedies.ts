const restoreOrMove =
  'Restore it from a backup, or move it out of the store, which gives up the key that it named.';
const migrate = 'Run kim migrate, which repairs this in a new folder, before the new release ever starts.';
const checkAgain = 'and check again';

/** Every finding code, and what to do about it. docs/kim-rules.md explains each. */
export const remedies = {
  'config-invalid': 'Fix the config. If the upgrade brings a new one, give it with --new-config.',
  'authenticator-missing':
    'Add an [authenticator] table with the auth_type that clients use now. Before 0.6.0 that is always "Direct".',
  'sqlite-unsupported':
    'Use a release that has the SQLite manager. Nothing converts a SQLite store to an on-disk one.',
  'root-refused':
    'Set core_settings.allow_root = true. Or use another account, after giving it the store and the key files with chown -R.',
  'feature-missing': 'Build the service with that feature.',
  'no-provider': 'Give the config a [[provider]] that can start.',
  'manager-unknown':
    "Set key_info_manager to the name of the [[key_manager]] that holds the provider's keys.",
  'provider-duplicated': 'Remove the later of the two from the config.',
  'store-path-ignored':
    'Remove store_path, which has no effect. Do not change it to sqlite_db_path: that would hide the keys in the database that is in use.',
  'socket-moved': 'Point clients at the new socket, or set listener.socket_path to the old one.',
  'socket-unusable': 'Create the folder, or correct listener.socket_path.',
  'provider-setting-invalid': 'Correct the setting in the config.',
  'pkcs11-pin-changed': 'Write the PIN so that the new release reads the same bytes.',
  'release-unknown': 'Try the build itself with kim verify --service-bin.',

  'workdir-unknown': 'Name the working directory with --workdir.',
  'unit-unsupported': 'Give --root, --config and --workdir as the service sees them.',
  'unit-sandbox': 'Change that setting in a drop-in, or move the files.',

  'store-missing': "If this is a copy of a device's files, give it with --root and check again.",
  'mappings-not-found':
    "Find the store that names these keys. For a copy of a device's files, give --root and check again.",
  'store-left-behind':
    'Run kim migrate with the same --config and --new-config. It merges the stores of both.',
  'store-disused': 'If its keys are still wanted, run kim migrate with --merge.',
  'link-broken': 'Mount or copy its target, and check again.',
  'store-obstructed':
    'Correct the path or the manager_type in the config. Keep what is there: it may be a store of the other type.',
  'store-unreadable':
    "Give it to the service's account with chown and chmod. If that is another account, name it with --service-uid.",
  'store-not-owned': "Give the store and the key files to the service's account with chown -R.",
  'store-not-writable': "Let the service's account write there, on a file system that is not read-only.",
  'database-damaged':
    'Restore the database from a backup. The .recover command of sqlite3 may save rows from a copy.',
  'database-schema': 'Restore the database from a backup, or use the release that wrote it.',
  'database-recovered': 'Keep that file with the database whenever you copy or move it.',

  'mapping-corrupt': restoreOrMove,
  'mapping-name-invalid':
    'If it is a stray file, move it out of the store. If it is a key, give it the base64 of its name.',
  'mapping-name-unpadded': 'Run kim migrate, which fixes this in a new folder.',
  'mapping-duplicated': 'Run kim migrate, which can keep both keys under two names.',
  'provider-folder-unknown':
    'Use a release that has this provider. If the folder is a stray one, move it out of the store.',
  'internal-folder-junk': 'Move it out of the store.',
  'row-invalid': 'Restore the database from a backup, or leave the row out with kim migrate --leave-out.',
  'root-record-unsupported': 'Delete that row, or run kim migrate, which leaves it out. It holds no key.',

  'provider-not-running': 'Add the provider to the config, with the key manager that holds these keys.',
  'provider-renamed':
    'Run kim migrate, which gives every row the name and UUID that its provider has in the new config.',
  'provider-shadowed':
    'Run kim migrate with a --new-config that has only one provider of this type. Two tokens need two services.',
  'key-unreachable':
    'If the authenticator is changing, keep the current one. Or give the application a name that its client can present, with kim migrate --rename-application OLD=NEW.',
  'authenticator-changed': 'Keep the current authenticator.',
  'key-owner-gained': 'Check whether this application should have the key.',
  'key-lost': 'Keep the store and the working directory that the service has now, or run kim migrate.',
  'key-policy-changed': 'Keep the store that the service has now.',
  'key-id-shared':
    'Find out which application made the key, and move the other mapping out of the store. Do not destroy either key: that would destroy both.',

  'id-invalid': restoreOrMove,
  'id-byte-order': migrate,
  'key-file-missing': `If the service runs in another folder, name it with --workdir ${checkAgain}. If not, restore the key file before the service starts.`,
  'key-file-unreadable':
    "Give the key file to the service's account before it starts. If that is another account, name it with --service-uid.",
  'key-file-corrupt':
    'Restore the key file from a backup, or move its mapping out of the store, which gives up the key.',
  'key-file-mismatch':
    'Keep a copy of this key file, then restore the one that belongs to the mapping from a backup.',
  'key-policy-mismatch':
    'Restore the mapping or the key file from a backup, whichever was changed. Keep a copy of both.',
  'key-file-old-format': migrate,
  'key-file-old-policy':
    'It has never worked under these releases. It will under a later one, after kim migrate.',
  'key-file-new-format': 'Use a later release. Nothing converts key files back.',
  'key-file-cipher': 'Do not restart or reload the service yet. Run kim migrate with --repair-cipher-keys.',
  'key-file-deterministic':
    'Run kim migrate with --repair-deterministic-keys, and have its client ask for plain ECDSA. It stays the same key.',
  'key-files-unmapped':
    'If the keys are wanted, find the store that names them. If not, move the files to another folder.',

  'pkcs11-id-reversed': migrate,
  'pkcs11-writer-unknown': `Name the release that wrote the store with --from ${checkAgain}.`,
  'pkcs11-token-changed': 'Keep the library_path, slot_number and serial_number that select the token now.',
  'pkcs11-pin-dropped': 'Copy user_pin into the new config.',
  'pkcs11-library-shared': 'Keep only the PKCS11 provider whose token holds the keys.',
  'pkcs11-store-shared': 'Keep only the PKCS11 provider whose token holds the keys.',
  'writer-contradicted':
    'Make sure that --from names the release that wrote the store: PKCS11 ids depend on it.',

  'tpm-legacy-context':
    'Do not reboot. Start 0.8.1 or later, use each key once so that it is converted, and only then reboot.',
  'tpm-imported-pair': 'Make sure that you have the original key. After the upgrade, import it again.',
  'tpm-changed': 'Keep the tcti that the service has now.',
  'tpm-id-too-new': 'Use a later release.',
  'tpm-size-zero': 'Under 0.7.2 or older, export the key and import it again, stating its size.',
  'tpm-root-record-corrupt': 'Remove the record. It holds no key, and the service writes it again.',

  'cryptoauthlib-erases':
    'Back up the store, and avoid starting or reloading this release with the CryptoAuthLib provider.',
  'cryptoauthlib-unread':
    'Keep a backup of the store: this release does not use the mappings, and later ones erase them.',

  'name-clash': 'When you move to SQLite, give one of the two another name with kim migrate --rename.',
  'path-relative': 'Make the path absolute in the new config.',
} as const;

export type FindingCode = keyof typeof remedies;
