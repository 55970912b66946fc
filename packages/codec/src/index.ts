export { type Auth, authTypes, decodeAuth, encodeAuth } from './auth.js';
export {
  bodyFields,
  decodeBody,
  type Direction,
  encodeBody,
  type EncodeOptions,
  normalizeBody,
} from './body.js';
export { fromHex, toHex } from './bytes.js';
export { type Difference, differences, formatDifference, showValue } from './difference.js';
export { CodecError, formatPath } from './errors.js';
export { decodeFrame, encodeFrame, type Frame, type FrameInput, frameLength } from './frame.js';
export { FrameReader } from './frame-reader.js';
export {
  decodeHeader,
  encodeHeader,
  type Header,
  headerBytes,
  headerFields,
  type HeaderInput,
  headerLayout,
  magicNumber,
} from './header.js';
export {
  decodeMessage,
  encodeRequest,
  encodeResponse,
  type Message,
  type RequestInput,
  type ResponseInput,
} from './message.js';
export {
  type DiscoveryOperation,
  discoveryOperations,
  isCore,
  isDiscovery,
  opcodeOf,
  type OperationName,
  operationNames,
  operationOf,
} from './operations.js';
export { describeStatus, statuses, type StatusName, statusName } from './statuses.js';
export type { Body, Value } from './values.js';
export { type FieldShape, type MessageShape, requestShape } from './shape.js';
export { bodyShape, type ValueShape } from './value-shape.js';
