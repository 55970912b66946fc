export {
  /** @deprecated Internal: see docs/api.md. */
  RequestLog,
  /** @deprecated Internal: see docs/api.md. */
  formatFrame,
  /** @deprecated Internal: see docs/api.md. */
  inspectFrame,
  /** @deprecated Internal: see docs/api.md. */
  parseFrameText,
  /** @deprecated Internal: see docs/api.md. */
  serveFrames,
  /** @deprecated Internal: see docs/api.md. */
  type RawRequest as Arrival,
  /** @deprecated Internal: see docs/api.md. */
  type FrameServer,
  /** @deprecated Internal: see docs/api.md. */
  type InspectedFrame,
  /** @deprecated Internal: see docs/api.md. */
  type Reply,
  /** @deprecated Internal: see docs/api.md. */
  type Responder,
} from '@parsec-conformance/mock';
