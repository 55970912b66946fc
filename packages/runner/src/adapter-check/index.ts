export {
  type AdapterCheck,
  checkAdapter,
  type CheckAdapterOptions,
  type CheckResult,
} from './check-adapter.js';
