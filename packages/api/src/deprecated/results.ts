export {
  /** @deprecated Internal: see docs/api.md. */
  allResultsOf,
  /** @deprecated Internal: see docs/api.md. */
  compareClients,
  /** @deprecated Internal: see docs/api.md. */
  hasRegressed,
  /** @deprecated Internal: see docs/api.md. */
  inReleaseOrder,
  /** @deprecated Internal: see docs/api.md. */
  compositeKey as keyOf,
  /** @deprecated Internal: see docs/api.md. */
  languageOf,
  /** @deprecated Internal: see docs/api.md. */
  loadResultsSchema,
  /** @deprecated Internal: see docs/api.md. */
  newResults,
  /** @deprecated Internal: see docs/api.md. */
  resultsPath,
  /** @deprecated Internal: see docs/api.md. */
  resultStatusOf as standingOf,
  /** @deprecated Internal: see docs/api.md. */
  type AnyResult,
  /** @deprecated Internal: see docs/api.md. */
  type ClientPair,
  /** @deprecated Internal: see docs/api.md. */
  type Evidence,
  /** @deprecated Internal: see docs/api.md. */
  type KimCell,
  /** @deprecated Internal: see docs/api.md. */
  type KimChange,
  /** @deprecated Internal: see docs/api.md. */
  type ServiceMatrix,
  /** @deprecated Internal: see docs/api.md. */
  type ServiceResult,
  /** @deprecated Internal: see docs/api.md. */
  type ResultStatus as Standing,
} from '@parsec-conformance/results';
