// The floor: a server that reads nothing of a request, and closes in the cheapest way that Node has.
import { createServer } from 'node:net';

const [path, hex = ''] = process.argv.slice(2);
const response = Buffer.from(hex, 'hex');

createServer((socket) => {
  socket.on('data', () => {
    socket.write(response);
    socket.destroy();
  });
}).listen(path);
