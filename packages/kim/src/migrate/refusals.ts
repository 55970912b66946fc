import { shellWord } from '@parsec-conformance/support';
import { type FindingCause, describeRecord } from '../check/finding-collector.js';
import type { Finding } from '../check/prediction.js';
import { type FindingCode, remedies } from '../check/remedies.js';
import type { StoreRecord } from '../store/store.js';
import type { Choices } from './choices.js';

// A check's remedies are about the old store; these are about the next try at migrating it.
const migrationRemedies: Readonly<Partial<Record<FindingCode, string>>> = {
  'mapping-corrupt': 'Restore it from a backup.',
  'mapping-name-invalid': 'Give it the base64 of its name.',
  'row-invalid': 'Restore the database from a backup.',
  'id-invalid': 'Restore it from a backup.',
  'key-file-corrupt': 'Restore the key file from a backup.',
  'key-file-missing': 'Name the folder that holds the key files with --workdir.',
  'key-file-cipher': 'Keep the key with --repair-cipher-keys.',
  'key-file-deterministic':
    'Keep the key with --repair-deterministic-keys and have its client ask for plain ECDSA.',
  'tpm-size-zero': 'Under the old release, export the key and import it again, stating its size.',
  'provider-not-running': 'Add its provider to the new config.',
  'provider-shadowed': 'Keep only one provider of this type in the new config.',
  'key-unreachable':
    'Keep the old authenticator, or give the application its new name with --rename-application OLD=NEW.',
};

/** The reasons not to write, each with the flag that would lift it. */
export class Refusals {
  readonly findings: Finding[] = [];
  readonly #refused = new Set<StoreRecord>();
  readonly #choices: Choices;

  constructor(choices: Choices) {
    this.#choices = choices;
  }

  has(record: StoreRecord): boolean {
    return this.#refused.has(record);
  }

  /** One reason is enough for one record. */
  add(finding: Finding, record?: StoreRecord): void {
    if (record === undefined) {
      this.findings.push(finding);
    } else if (!this.#refused.has(record)) {
      this.#refused.add(record);
      const giveUp = `Or give it up with --leave-out ${shellWord(this.#choices.selectorOf(record))}`;
      this.findings.push({
        ...finding,
        remedy: `${migrationRemedies[finding.code] ?? finding.remedy} ${giveUp}`,
      });
    }
  }

  refuseRecord(
    record: StoreRecord,
    { code, message, remedy = remedies[code], location = record.location }: FindingCause,
  ): void {
    this.add(
      { code, severity: 'loss', message: `${describeRecord(record)} ${message}`, remedy, location },
      record,
    );
  }
}
