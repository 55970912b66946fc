export type { PreloadedKey, SimulatorOptions } from './options.js';
export { createSimulator, type ListedKey, type SimulatedReply, type Simulator } from './simulator.js';
