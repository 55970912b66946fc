export { authenticatorOf, type Startup as Situation } from './startup.js';
