import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { lacksUpstreamFixtures, upstreamFixtures } from '../../../test/helpers/needs.js';
import {
  decodeFrame,
  decodeHeader,
  decodeMessage,
  encodeBody,
  encodeFrame,
  encodeRequest,
} from '../src/index.js';

const folder = join(upstreamFixtures, 'tests');

describe.skipIf(lacksUpstreamFixtures())("upstream's test files", () => {
  const frames = (name: string) => {
    const { request, response } = parse(readFileSync(join(folder, name), 'utf8')).test_data;
    return { request: Buffer.from(request, 'base64'), response: Buffer.from(response, 'base64') };
  };
  const lying = 'list_opcodes_bad1.test.yaml';

  it('decode, and encode again to the same bytes', () => {
    const names = readdirSync(folder);
    expect(names).toHaveLength(10);
    for (const name of names) {
      const { request, response } = frames(name);
      const asked = decodeMessage(request, 'request');
      expect(asked.body, name).toBeDefined();
      expect(
        encodeRequest({
          operation: asked.operation!,
          body: asked.body,
          auth: asked.auth,
          header: asked.header,
        }),
        name,
      ).toEqual(request);
      if (name === lying) continue;
      const { header, operation, body = {} } = decodeMessage(response, 'response');
      expect(encodeFrame({ header, body: encodeBody(operation!, 'response', body) }), name).toEqual(response);
    }
  });

  it('include one whose length is wrong, which is refused and can still be made', () => {
    const { response } = frames(lying);
    expect(() => decodeFrame(response, 'response')).toThrow(
      'announces a frame of 536 bytes, and there are 41',
    );
    const body = encodeBody('ListOpcodes', 'response', { opcodes: [1, 3, 2] });
    expect(encodeFrame({ header: decodeHeader(response), body })).toEqual(response);
  });

  it('mean what their descriptions say', () => {
    expect(decodeMessage(frames('list_providers.test.yaml').response, 'response').body).toMatchObject({
      providers: [{ id: 2, version_maj: 9, version_min: 8, version_rev: 7 }],
    });
  });
});
