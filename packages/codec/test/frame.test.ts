import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  decodeFrame,
  decodeHeader,
  decodeMessage,
  describeStatus,
  encodeFrame,
  encodeHeader,
  encodeRequest,
  encodeResponse,
  FrameReader,
  fromHex,
  statuses,
  toHex,
} from '../src/index.js';
import { anyHeader, anyRequest, seeded } from './arbitraries.js';

function drain(reader: FrameReader) {
  const frames: Buffer[] = [];
  for (let frame = reader.next(); frame; frame = reader.next()) frames.push(frame);
  return frames;
}

describe('headers', () => {
  it('put every field at its offset, little-endian', () => {
    const header = {
      flags: 0x0201,
      provider: 3,
      session_handle: 0x0b0a090807060504n,
      content_type: 0x0c,
      accept_type: 0x0d,
      auth_type: 0x0e,
      content_length: 0x1211100f,
      auth_length: 0x1413,
      opcode: 0x18171615,
      status: 0x1a19,
      reserved: 0x1c1b,
    };
    expect(toHex(encodeHeader(header))).toBe(
      '10a7c05e1e000100' + '0102030405060708090a0b0c0d0e0f101112131415161718191a1b1c',
    );
  });

  it('survive a round trip with any values', () => {
    fc.assert(
      fc.property(anyHeader, (header) => void expect(decodeHeader(encodeHeader(header))).toEqual(header)),
      seeded,
    );
  });

  it('refuse a value that does not fit', () => {
    expect(() => encodeHeader({ provider: 256 })).toThrow(
      'header.provider: expected a whole number from 0 to 255',
    );
  });
});

describe('messages', () => {
  it('keep operation, body and authentication', () => {
    fc.assert(
      fc.property(
        anyRequest,
        (request) =>
          void expect(decodeMessage(encodeRequest(request), 'request')).toMatchObject({ ...request }),
      ),
      seeded,
    );
  });

  it('carry every status', () => {
    expect(Object.keys(statuses)).toHaveLength(44);
    for (const status of Object.values(statuses)) {
      expect(decodeMessage(encodeResponse({ operation: 'Ping', status }), 'response').header.status).toBe(
        status,
      );
    }
    expect([1143, 1144, 1145, 1153].map(describeStatus)).toEqual([
      '1143 (PsaErrorInsufficientData)',
      '1144',
      '1145 (PsaErrorCommunicationFailure)',
      '1153 (PsaErrorDataInvalid)',
    ]);
  });

  it('keep authentication bytes that do not fit their type', () => {
    const frame = encodeFrame({ header: { opcode: 1, auth_type: 3 }, auth: fromHex('0102') });
    expect(decodeMessage(frame, 'request').auth).toEqual({ type: 'raw', code: 3, bytes: '0102' });
  });

  it('keep a body that cannot be read, with the reason', () => {
    const frame = encodeFrame({ header: { opcode: 29 }, body: fromHex('ff') });
    expect(decodeMessage(frame, 'request').unreadable_body).toEqual({
      bytes: 'ff',
      problem: 'opcode 29 is not an operation',
    });
  });

  it('ignore the authentication length of a response', () => {
    const frame = encodeResponse({ operation: 'Ping', header: { auth_length: 9 } });
    expect(decodeFrame(frame, 'response').auth).toHaveLength(0);
    expect(() => decodeFrame(frame, 'request')).toThrow('announces a frame of 45 bytes, and there are 36');
  });

  it('can be given wrong lengths', () => {
    const frame = encodeFrame({
      header: { magic_number: 1, content_length: 500, header_size: 2 },
      body: fromHex('00'),
    });
    expect(frame).toHaveLength(37);
    expect(decodeHeader(frame)).toMatchObject({ magic_number: 1, content_length: 500, header_size: 2 });
  });
});

describe('FrameReader', () => {
  const anyFrame = fc
    .record({
      headerExtension: fc.uint8Array({ maxLength: 9 }),
      body: fc.uint8Array({ maxLength: 80 }),
      auth: fc.uint8Array(),
    })
    .map((parts) => ({ parts, bytes: encodeFrame({ header: { opcode: 1 }, ...parts }) }));

  it('gives the same frames for any split of the stream, going by the header size', () => {
    fc.assert(
      fc.property(
        fc.array(anyFrame, { maxLength: 5 }),
        fc.array(fc.nat(60), { size: 'large' }),
        (frames, sizes) => {
          let rest = Buffer.concat(frames.map(({ bytes }) => bytes));
          const reader = new FrameReader('request');
          const read = [...sizes, rest.length].flatMap((size) => {
            reader.push(rest.subarray(0, size));
            rest = rest.subarray(size);
            return drain(reader);
          });
          expect(read.map((frame) => toHex(decodeFrame(frame, 'request').body))).toEqual(
            frames.map(({ parts }) => toHex(parts.body)),
          );
          expect(read).toEqual(frames.map(({ bytes }) => bytes));
          expect(reader.pending).toHaveLength(0);
        },
      ),
      seeded,
    );
  });

  it('gives nothing for a frame cut anywhere', () => {
    const frame = encodeRequest({
      operation: 'DeleteClient',
      body: { client: 'x' },
      auth: { type: 'unix_peer', uid: 1 },
    });
    for (let length = 0; length < frame.length; length += 1) {
      const reader = new FrameReader('request');
      reader.push(frame.subarray(0, length));
      expect(reader.next()).toBeUndefined();
      expect(reader.pending).toHaveLength(length);
    }
  });

  it.each([
    [
      'a bad magic number, from four bytes',
      fromHex('deadbeef'),
      'header.magic_number: expected 0x5ec0a710, got 0xefbeadde',
    ],
    [
      'a header too short for its fields',
      fromHex('10a7c05e1d00'),
      'header.header_size: expected at least 30, got 29',
    ],
    [
      'a length past the limit, from the header',
      encodeHeader({ content_length: 2 ** 32 - 1 }),
      'the limit is 1000',
    ],
  ])('refuses %s', (_, bytes, message) => {
    const reader = new FrameReader('response', 1000);
    reader.push(bytes);
    expect(() => reader.next()).toThrow(message);
  });
});
