import fc from 'fast-check';
import { encodeRequest, encodeResponse } from '@parsec-conformance/codec';
import { formatFrame, inspectFrame, parseFrameText } from '@parsec-conformance/mock';
import { describe, expect, it } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { exportOf, ping } from './helpers/frames.js';
import { runProgram } from './helpers/program.js';

const { request } = exportOf('k\u001b[2J');
const hex = request.toString('hex');

describe('decode', () => {
  it.each([
    hex,
    `0x${hex.toUpperCase()}\n`,
    hex.replace(/../g, '$& '),
    `[${hex.replace(/../g, '0x$&, ')}]`,
    hex.replace(/../g, '\\x$&'),
    `"${request.toString('base64')}"`,
    request.toString('base64url').replace(/.{16}/g, '$&\r\n'),
  ])('reads %j', (text) => {
    expect(parseFrameText(text)).toEqual(request);
  });

  it.each([hex.slice(0, -1), `${hex}zz`, 'not a frame!', ' '])('refuses %j', (text) => {
    expect(() => parseFrameText(text)).toThrow(/is not|no frame/);
  });

  it.each([
    ['request', ping.request],
    ['response', ping.response],
    ['request', request],
    ['response', exportOf('k').response],
    ['request', encodeRequest({ operation: 'ListOpcodes', body: { provider_id: 1 } })],
    ['response', encodeResponse({ operation: 'ListOpcodes', body: { opcodes: [1, 2] } })],
    ['response', encodeResponse({ operation: 'PsaDestroyKey', status: 1140 })],
  ])('guesses a %s (%#)', (direction, bytes) => {
    expect(inspectFrame(bytes)).toMatchObject({ direction, guessed: true, problems: [] });
  });

  it('shows what it can of a frame with a wrong length', () => {
    const lying = encodeResponse({
      operation: 'ListOpcodes',
      body: { opcodes: [1, 3] },
      header: { content_length: 500 },
    });
    expect(inspectFrame(lying)).toMatchObject({
      header: { content_length: 500 },
      body: { opcodes: [1, 3] },
      problems: ['the header announces a frame of 536 bytes, and there are 40'],
    });
    expect(inspectFrame(Buffer.concat([ping.response, Buffer.from([7])])).trailing).toBe('07');
  });

  it('prints any damaged frame without a control character', () => {
    const damage = fc.array(fc.tuple(fc.nat(request.length - 1), fc.nat(255)), { maxLength: 6 });
    const isPrinted = fc.property(damage, (changes) => {
      const bytes = Buffer.from(request);
      for (const [offset, value] of changes) bytes[offset] = value;
      expect(formatFrame(inspectFrame(bytes), bytes).replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
    });
    fc.assert(isPrinted, { seed: 4, numRuns: 500 });
  });

  it('prints fields from an argument or standard input, and exits by what it found', async () => {
    const folder = testFolder();
    const [text, json, short] = await Promise.all([
      runProgram(folder, ['decode', hex]),
      runProgram(folder, ['decode', '--request', '--json'], hex.slice(0, -2)),
      runProgram(folder, ['decode', '10a7']),
    ]);
    expect(text.stdout).toMatch(/28 {2}0c000000 +opcode +12 \(PsaExportKey\)/);
    expect(text.stdout).toContain('body.key_name: "k\\u001b[2J"\nauth.type: direct\nauth.application: app');
    expect(JSON.parse(json.stdout)).toMatchObject({ guessed: false, auth: { application: 'ap' } });
    expect([text, json, short].map(({ exitCode }) => exitCode)).toEqual([0, 1, 2]);
  });
});
