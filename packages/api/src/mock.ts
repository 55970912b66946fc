export {
  createMock,
  startMock,
  startRecorder,
  type InlineTests,
  type Matching,
  type Mock,
  type MockOptions,
  type MockResult,
  type Mode,
  type ReceivedRequest,
  type Recorder,
  type RecorderOptions,
  type RunningMock,
  type Selection,
  type StartOptions,
} from '@parsec-conformance/mock';
export * from './deprecated/mock.js';
