export { type FrameServer, type Reply, type Responder, serveFrames } from './socket/serve.js';
