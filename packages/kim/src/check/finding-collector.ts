import { shellWord } from '@parsec-conformance/support';
import { providerByNumber } from '../identifiers.js';
import type { StoreRecord } from '../store/store.js';
import type { Fate, Finding, Severity } from './prediction.js';
import { type FindingCode, remedies } from './remedies.js';

export interface FindingCause {
  readonly code: FindingCode;
  /** A sentence, or for a key a clause that follows its name. */
  readonly message: string;
  /** Where the code's usual remedy does not fit. */
  readonly remedy?: string;
  /** Where the fault is not in the record itself. */
  readonly location?: string;
  /** What `--accept` has to name in order to turn the finding into a warning. */
  readonly change?: string;
}

export interface KeyStatus {
  fate: Exclude<Fate, 'blocked'>;
  dependsOn?: string;
  isFatal?: boolean;
  /** Whether a finding of severity `loss` or `fatal` names it. */
  isLost?: boolean;
  readonly codes: FindingCode[];
}

const worstLast: readonly KeyStatus['fate'][] = ['loads', 'unknown', 'unusable', 'hidden', 'deleted'];

export function describeRecord({ application, name, provider, internal }: StoreRecord): string {
  if (application === undefined || name === undefined) return 'This record';
  const type = providerByNumber(provider)?.type;
  const key = `${type ?? 'The'} key "${name}"`;
  return internal ? `The service's own key "${name}"` : `${key} of "${application}"`;
}

export function ownerAndName({ application = '', name = '' }: StoreRecord): string {
  return `the key "${name}" of "${application}"`;
}

// The rules speak of what an upgrade will do. These are their words for what is so already.
const presentTense: readonly (readonly [future: RegExp, present: string])[] = [
  [/^will be hidden/, 'is already hidden'],
  [/^will not be listed/, 'is already unlisted'],
  [/^will be erased/, 'will be erased at the next start, with or without the upgrade'],
];

/** Collects the findings of a simulated start-up, and each record's fate. */
export class FindingCollector {
  readonly findings: Finding[] = [];
  readonly #statuses = new Map<StoreRecord, KeyStatus>();
  readonly #records = new Map<Finding, StoreRecord>();
  readonly #accepted: ReadonlySet<string | undefined>;
  #stopped = false;

  constructor(accepted: readonly string[]) {
    this.#accepted = new Set(accepted);
  }

  /** Whether the service would have exited by now. The check goes on, so that one fault hides no other. */
  get stopped(): boolean {
    return this.#stopped;
  }

  accepts({ change }: Pick<FindingCause, 'change'>): boolean {
    return this.#accepted.has(change);
  }

  report(severity: Severity, location: string, cause: FindingCause): Finding {
    const { code, message, remedy = remedies[code], change } = cause;
    const finding: Finding = { code, severity, message, remedy, location };
    if (change !== undefined) {
      const unaccepted = { remedy: `${remedy} If this is intended, add --accept ${shellWord(change)}` };
      const accepted = { severity: 'warning', accepted: true, remedy: 'Nothing: you accepted this change.' };
      Object.assign(finding, { change }, this.accepts(cause) ? accepted : unaccepted);
    }
    this.#stopped ||= finding.severity === 'fatal';
    this.findings.push(finding);
    return finding;
  }

  reportRecord(severity: Severity, record: StoreRecord, cause: FindingCause): void {
    const message = `${describeRecord(record)} ${cause.message}`;
    const finding = this.report(severity, cause.location ?? record.location, { ...cause, message });
    this.#records.set(finding, record);
    const status = this.statusOf(record);
    status.codes.push(cause.code);
    status.isFatal ||= finding.severity === 'fatal';
    status.isLost ||= finding.severity === 'fatal' || finding.severity === 'loss';
  }

  /** Notes that the device has this damage before the upgrade too. */
  markExisting(finding: Finding): void {
    const record = this.recordOf(finding);
    const subject = record ? `${describeRecord(record)} ` : '';
    const clause = presentTense.reduce(
      (text, [future, present]) => text.replace(future, present),
      finding.message.slice(subject.length),
    );
    Object.assign(finding, { existing: true, message: subject + clause });
  }

  recordOf(finding: Finding): StoreRecord | undefined {
    return this.#records.get(finding);
  }

  /** Of several fates, a key keeps the worst. */
  assign(record: StoreRecord, fate: KeyStatus['fate'], dependsOn?: string): void {
    const status = this.statusOf(record);
    if (worstLast.indexOf(fate) > worstLast.indexOf(status.fate)) Object.assign(status, { fate, dependsOn });
  }

  /** The service erases a mapping only under its canonical path. One that is spelled otherwise stays. */
  erase(record: StoreRecord): void {
    this.assign(record, record.flaws.length === 0 ? 'deleted' : 'hidden');
  }

  lose(record: StoreRecord, fate: 'hidden' | 'unusable', cause: FindingCause): void {
    this.reportRecord('loss', record, cause);
    this.assign(record, fate);
  }

  statusOf(record: StoreRecord): KeyStatus {
    const status = this.#statuses.get(record) ?? { fate: 'loads', codes: [] };
    this.#statuses.set(record, status);
    return status;
  }
}
