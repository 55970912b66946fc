export { type ClientId, type ClientSource, parseClientId } from './client-id.js';
export { prepareClient } from './prepare.js';
