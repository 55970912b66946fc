export { sendFrame, type SendOptions } from './send-frame.js';
