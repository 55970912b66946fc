import { toHex } from '@parsec-conformance/codec';
import { stringify } from 'yaml';
import type { Mapping } from '../case/mapping.js';
import type { Delivery } from '../case/model.js';
import { describeMessage } from './describe-frames.js';
import type { Frames } from './model.js';

/** The content of a test file, with the name that the file gets. It is JSON-safe. */
export interface TestDocument {
  name: string;
  /** For a step of a case: how to set the client up, what to call, and what it must report. */
  case?: Mapping;
  spec: Mapping;
  test_data: { request: string; response: string; request_hex: string; response_hex: string };
}

export function testDataOf({ request, response }: Frames): TestDocument['test_data'] {
  return {
    request: request.toString('base64'),
    response: response.toString('base64'),
    request_hex: toHex(request),
    response_hex: toHex(response),
  };
}

/** A test for bytes that already exist, with a spec worked out from them. */
export function describeTest(
  name: string,
  description: string,
  frames: Frames,
  timing: Omit<Delivery, 'cut_at' | 'padding'> = {},
): TestDocument {
  const isTimed = Object.keys(timing).length > 0;
  return {
    name,
    spec: {
      description,
      request: describeMessage(frames.request, 'request'),
      response: { ...describeMessage(frames.response, 'response'), ...(isTimed && { delivery: timing }) },
    },
    test_data: testDataOf(frames),
  };
}

/** YAML that a 1.1 reader, such as PyYAML, reads the same way. */
export function formatTestFile({ case: step, spec, test_data }: TestDocument): string {
  const options = { compat: 'yaml-1.1', lineWidth: 0, aliasDuplicateObjects: false };
  return stringify({ case: step, spec, test_data }, options);
}
