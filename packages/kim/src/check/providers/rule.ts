import type { ProviderConfig } from '../../config/read-config.js';
import type { MappingContent } from '../../format/mapping.js';
import type { StoreRecord } from '../../store/store.js';
import type { FindingCause } from '../finding-collector.js';
import type { Startup } from '../startup.js';

/** What a provider does with one of its mappings. */
export type MappingEffect =
  | {
      readonly outcome: 'deleted' | 'hidden' | 'unusable' | 'provider-fails' | 'risk' | 'warning';
      readonly cause: FindingCause;
    }
  | { readonly outcome: 'unknown'; readonly dependsOn: string };

export interface ProviderMapping {
  readonly record: StoreRecord;
  readonly content: MappingContent;
  readonly provider: ProviderConfig;
}

/** No effect means that the key loads. */
export type ProviderRule = (mapping: ProviderMapping, startup: Startup) => MappingEffect[];

export function invalidId(outcome: 'deleted' | 'unusable', { id }: MappingContent): MappingEffect {
  const effect = outcome === 'deleted' ? 'will be erased' : 'cannot be used';
  return {
    outcome,
    cause: { code: 'id-invalid', message: `${effect}: its id, of ${id.length} bytes, does not decode.` },
  };
}
