export {
  createMock,
  startMock,
  startRecorder,
  type HandlerRequest,
  type HandlerResponse,
  type InlineTests,
  type MatchMode as Matching,
  type Mock,
  type MockOptions,
  type MockResult,
  type MockMode as Mode,
  type ReceivedRequest,
  type Recorder,
  type RecorderOptions,
  type RequestHandler,
  type RunningMock,
  type TestSelection as Selection,
  type StartMockOptions as StartOptions,
} from '@parsec-conformance/mock';
export type { ListedKey, PreloadedKey, Simulator, SimulatorOptions } from '@parsec-conformance/simulator';
export * from './deprecated/mock.js';
