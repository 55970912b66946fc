export type { TerminalOptions } from './terminal/layout.js';
export { renderTerminal } from './terminal/results.js';
