export type { Cause, FindingCollector as Ledger } from './finding-collector.js';
