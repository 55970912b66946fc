export {
  /** @deprecated Internal: see docs/api.md. */
  codeOf,
  /** @deprecated Internal: see docs/api.md. */
  decodeText,
  /** @deprecated Internal: see docs/api.md. */
  didYouMean,
  /** @deprecated Internal: see docs/api.md. */
  distinct,
  /** @deprecated Internal: see docs/api.md. */
  escapeControls,
  /** @deprecated Internal: see docs/api.md. */
  escapeControlsInLines,
  /** @deprecated Internal: see docs/api.md. */
  fileError,
  /** @deprecated Internal: see docs/api.md. */
  groupBy,
  /** @deprecated Internal: see docs/api.md. */
  joinBlocks,
  /** @deprecated Internal: see docs/api.md. */
  limits,
  /** @deprecated Internal: see docs/api.md. */
  makeScratchFolder,
  /** @deprecated Internal: see docs/api.md. */
  messageOf,
  /** @deprecated Internal: see docs/api.md. */
  plural,
  /** @deprecated Internal: see docs/api.md. */
  printableJson,
  /** @deprecated Internal: see docs/api.md. */
  printableJsonPieces,
  /** @deprecated Internal: see docs/api.md. */
  readTextFile,
  /** @deprecated Internal: see docs/api.md. */
  shellWord,
  /** @deprecated Internal: see docs/api.md. */
  shippedPath,
  /** @deprecated Internal: see docs/api.md. */
  writeFileAtomically,
  /** @deprecated Internal: see docs/api.md. */
  type ScratchFolder,
} from '@parsec-conformance/support';
