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

export interface Standing {
  fate: Exclude<Fate, 'blocked'>;
  dependsOn?: string;
  isFatal?: boolean;
  readonly codes: FindingCode[];
}

const worstLast: readonly Standing['fate'][] = ['loads', 'unknown', 'unusable', 'hidden', 'deleted'];

export function describeRecord({ application, name, provider, internal }: StoreRecord): string {
  if (application === undefined || name === undefined) return 'This record';
  const type = providerByNumber(provider)?.type;
  const key = `${type ?? 'The'} key "${name}"`;
  return internal ? `The service's own key "${name}"` : `${key} of "${application}"`;
}

/** Collects findings and each record's fate as a start-up is played through. */
export class Ledger {
  readonly findings: Finding[] = [];
  readonly #standings = new Map<StoreRecord, Standing>();
  readonly #subjects = new Map<Finding, StoreRecord>();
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
    const standing = this.standing(record);
    standing.codes.push(cause.code);
    standing.isFatal ||= severity === 'fatal';
    const message = `${describeRecord(record)} ${cause.message}`;
    this.#subjects.set(
      this.report(severity, cause.location ?? record.location, { ...cause, message }),
      record,
    );
  }

  subjectOf(finding: Finding): StoreRecord | undefined {
    return this.#subjects.get(finding);
  }

  /** Of several fates, a key keeps the worst. */
  assign(record: StoreRecord, fate: Standing['fate'], dependsOn?: string): void {
    const standing = this.standing(record);
    if (worstLast.indexOf(fate) > worstLast.indexOf(standing.fate))
      Object.assign(standing, { fate, dependsOn });
  }

  lose(record: StoreRecord, fate: 'hidden' | 'unusable', cause: Cause): void {
    this.reportRecord('loss', record, cause);
    this.assign(record, fate);
  }

  standing(record: StoreRecord): Standing {
    const standing = this.#standings.get(record) ?? { fate: 'loads', codes: [] };
    this.#standings.set(record, standing);
    return standing;
  }
}
