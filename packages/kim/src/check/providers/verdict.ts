import type { ProviderConfig } from '../../config/read-config.js';
import type { MappingContent } from '../../format/mapping.js';
import type { StoreRecord } from '../../store/store.js';
import type { Cause } from '../ledger.js';
import type { Situation } from '../situation.js';

/** What a provider does with one of its mappings. */
export type Verdict =
  | {
      readonly outcome: 'deleted' | 'hidden' | 'unusable' | 'provider-fails' | 'risk' | 'warning';
      readonly cause: Cause;
    }
  | { readonly outcome: 'unknown'; readonly dependsOn: string };

export interface Subject {
  readonly record: StoreRecord;
  readonly content: MappingContent;
  readonly provider: ProviderConfig;
}

/** No verdict means that the key loads. */
export type ProviderRule = (subject: Subject, situation: Situation) => Verdict[];

export function invalidId(outcome: 'deleted' | 'unusable', { id }: MappingContent): Verdict {
  const effect = outcome === 'deleted' ? 'will be erased' : 'cannot be used';
  return {
    outcome,
    cause: { code: 'id-invalid', message: `${effect}: its id, of ${id.length} bytes, does not decode.` },
  };
}
