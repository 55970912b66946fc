import { constants } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';

// TPM 2.0 Library, part 2.
const noSessions = 0x8001;
const getCapability = 0x17a;
const flushContext = 0x165;
const handlesCapability = 1;
const firstHandles = { transientObject: 0x80000000, loadedSession: 0x02000000, savedSession: 0x03000000 };
const headerBytes = 10;
// The header, a flag for more data, the capability and a count.
const handleListOffset = headerBytes + 9;

async function send(device: FileHandle, code: number, ...parameters: number[]): Promise<Buffer> {
  const command = Buffer.alloc(headerBytes + 4 * parameters.length);
  command.writeUInt16BE(noSessions);
  [command.length, code, ...parameters].forEach((word, index) => command.writeUInt32BE(word, 2 + 4 * index));
  await device.write(command);
  let response = Buffer.alloc(0);
  while (response.length < headerBytes || response.length < response.readUInt32BE(2)) {
    const { buffer, bytesRead } = await device.read();
    if (bytesRead === 0) throw new Error('swtpm has stopped.');
    response = Buffer.concat([response, buffer.subarray(0, bytesRead)]);
  }
  return response;
}

/** Unloads every object and session, as the kernel's resource manager does when a program closes the TPM. */
export async function flushTpm(path: string): Promise<void> {
  const device = await open(path, constants.O_RDWR | constants.O_NOCTTY);
  try {
    for (const first of Object.values(firstHandles)) {
      const list = await send(device, getCapability, handlesCapability, first, 64);
      for (let offset = handleListOffset; offset < list.length; offset += 4) {
        await send(device, flushContext, list.readUInt32BE(offset));
      }
    }
  } finally {
    await device.close();
  }
}
