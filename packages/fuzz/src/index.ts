export { writeFindings } from './findings.js';
export { fuzz, type Fuzz, type FuzzOptions } from './fuzz.js';
