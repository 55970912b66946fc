export { type Arrival, CaseServer as Stage, type Traffic } from './case-server.js';
