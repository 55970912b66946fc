export {
  createMock,
  startMock,
  startRecorder,
  type HandlerRequest,
  type HandlerResponse,
  type InlineTests,
  type Matching,
  type Mock,
  type MockOptions,
  type MockResult,
  type Mode,
  type ReceivedRequest,
  type Recorder,
  type RecorderOptions,
  type RequestHandler,
  type RunningMock,
  type Selection,
  type StartOptions,
} from '@parsec-conformance/mock';
export type { ListedKey, PreloadedKey, Simulator, SimulatorOptions } from '@parsec-conformance/simulator';
export * from './deprecated/mock.js';
