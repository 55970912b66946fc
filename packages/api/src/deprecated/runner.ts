export {
  /** @deprecated Internal: see docs/api.md. */
  adapterProtocolSchema,
  /** @deprecated Internal: see docs/api.md. */
  caseEntryOf,
  /** @deprecated Internal: see docs/api.md. */
  checkAdapter,
  /** @deprecated Internal: see docs/api.md. */
  explainCase,
  /** @deprecated Internal: see docs/api.md. */
  format1Schema as knownFailuresSchema,
  /** @deprecated Internal: see docs/api.md. */
  runColumn,
  /** @deprecated Internal: see docs/api.md. */
  type AdapterCheck,
  /** @deprecated Internal: see docs/api.md. */
  type CheckAdapterOptions,
  /** @deprecated Internal: see docs/api.md. */
  type CheckResult,
  /** @deprecated Internal: see docs/api.md. */
  type Column,
  /** @deprecated Internal: see docs/api.md. */
  type ColumnOptions,
  /** @deprecated Internal: see docs/api.md. */
  type Decision,
  /** @deprecated Internal: see docs/api.md. */
  type Explanation,
} from '@parsec-conformance/runner';
