import { providerByNumber } from '../identifiers.js';
import type { StoreRecord } from '../store/store.js';
import type { Fate, Finding, Severity } from './prediction.js';
import { type FindingCode, remedies } from './remedies.js';

export interface Cause {
  readonly code: FindingCode;
  /** A sentence, or for a key a clause that follows its name. */
  readonly message: string;
  /** Where the code's usual remedy does not fit. */
  readonly remedy?: string;
  /** Where the fault is not in the record itself. */
  readonly location?: string;
}

export interface KeyStatus {
  fate: Exclude<Fate, 'blocked'>;
  dependsOn?: string;
  isFatal?: boolean;
  readonly codes: FindingCode[];
}

const worstLast: readonly KeyStatus['fate'][] = ['loads', 'unknown', 'unusable', 'hidden', 'deleted'];

export function describeRecord({ application, name, provider, internal }: StoreRecord): string {
  if (application === undefined || name === undefined) return 'This record';
  const type = providerByNumber(provider)?.type;
  const key = `${type ?? 'The'} key "${name}"`;
  return internal ? `The service's own key "${name}"` : `${key} of "${application}"`;
}

/** Collects findings and each record's fate as a start-up is played through. */
export class FindingCollector {
  readonly findings: Finding[] = [];
  readonly #statuses = new Map<StoreRecord, KeyStatus>();
  readonly #records = new Map<Finding, StoreRecord>();
  #stopped = false;

  /** Whether the service would have exited by now. The check goes on, so that one fault hides no other. */
  get stopped(): boolean {
    return this.#stopped;
  }

  report(severity: Severity, location: string, { code, message, remedy }: Cause): Finding {
    this.#stopped ||= severity === 'fatal';
    const finding = { code, severity, message, remedy: remedy ?? remedies[code], location };
    this.findings.push(finding);
    return finding;
  }

  reportRecord(severity: Severity, record: StoreRecord, cause: Cause): void {
    const status = this.statusOf(record);
    status.codes.push(cause.code);
    status.isFatal ||= severity === 'fatal';
    const message = `${describeRecord(record)} ${cause.message}`;
    this.#records.set(
      this.report(severity, cause.location ?? record.location, { ...cause, message }),
      record,
    );
  }

  recordOf(finding: Finding): StoreRecord | undefined {
    return this.#records.get(finding);
  }

  /** Of several fates, a key keeps the worst. */
  assign(record: StoreRecord, fate: KeyStatus['fate'], dependsOn?: string): void {
    const status = this.statusOf(record);
    if (worstLast.indexOf(fate) > worstLast.indexOf(status.fate)) Object.assign(status, { fate, dependsOn });
  }

  lose(record: StoreRecord, fate: 'hidden' | 'unusable', cause: Cause): void {
    this.reportRecord('loss', record, cause);
    this.assign(record, fate);
  }

  statusOf(record: StoreRecord): KeyStatus {
    const status = this.#statuses.get(record) ?? { fate: 'loads', codes: [] };
    this.#statuses.set(record, status);
    return status;
  }
}
