export {
  /** @deprecated Internal: see docs/api.md. */
  authTypes,
  /** @deprecated Internal: see docs/api.md. */
  bodyFields,
  /** @deprecated Internal: see docs/api.md. */
  decodeAuth,
  /** @deprecated Internal: see docs/api.md. */
  decodeHeader,
  /** @deprecated Internal: see docs/api.md. */
  describeStatus,
  /** @deprecated Internal: see docs/api.md. */
  discoveryOperations,
  /** @deprecated Internal: see docs/api.md. */
  encodeAuth,
  /** @deprecated Internal: see docs/api.md. */
  encodeHeader,
  /** @deprecated Internal: see docs/api.md. */
  formatPath,
  /** @deprecated Internal: see docs/api.md. */
  frameLength,
  /** @deprecated Internal: see docs/api.md. */
  fromHex,
  /** @deprecated Internal: see docs/api.md. */
  headerBytes,
  /** @deprecated Internal: see docs/api.md. */
  headerFields,
  /** @deprecated Internal: see docs/api.md. */
  headerLayout,
  /** @deprecated Internal: see docs/api.md. */
  isCore,
  /** @deprecated Internal: see docs/api.md. */
  isDiscovery,
  /** @deprecated Internal: see docs/api.md. */
  magicNumber,
  /** @deprecated Internal: see docs/api.md. */
  operationNames,
  /** @deprecated Internal: see docs/api.md. */
  showValue,
  /** @deprecated Internal: see docs/api.md. */
  toHex,
  /** @deprecated Internal: see docs/api.md. */
  type DiscoveryOperation,
} from '@parsec-conformance/codec';
