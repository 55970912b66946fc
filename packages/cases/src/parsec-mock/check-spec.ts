// A test file has its exchange twice: as a spec, and as the bytes that are served. An edit can make them differ.
import {
  CodecError,
  decodeFrame,
  decodeMessage,
  differences,
  type Direction,
  toHex,
} from '@parsec-conformance/codec';
import { UserError } from '@parsec-conformance/support';
import { ValueGenerators } from '../case/generators.js';
import type { YamlDocument } from '../yaml/read.js';
import { errorAt } from '../yaml/validate.js';
import { type CompiledSpec, compileSpec, MissingBodyError } from './compile-spec.js';
import type { ExchangeBytes } from './model.js';

const remedy = 'test_data is what is served. Run `parsec-mock generate` on the file, or remove test_data';

/** The body of a frame, for upstream's specs, which have none. Nothing if the frame is malformed. */
function bodyIn(frame: Buffer, direction: Direction): Buffer | undefined {
  try {
    return decodeFrame(frame, direction).body;
  } catch (error) {
    if (error instanceof CodecError) return undefined;
    throw error;
  }
}

function firstDifference(inSpec: Buffer, served: Buffer, direction: Direction): string {
  let found = differences(toHex(inSpec), toHex(served), 'bytes');
  try {
    const fields = differences(decodeMessage(inSpec, direction), decodeMessage(served, direction));
    found = [...fields.filter(({ path }) => !path.endsWith('_length')), ...fields, ...found];
  } catch (error) {
    if (!(error instanceof CodecError)) throw error;
  }
  return found
    .slice(0, 1)
    .map(({ path, expected, actual }) => `${path} is ${expected} in the spec and ${actual} in test_data`)
    .join();
}

/** Warns if the spec does not give the bytes that are served. Returns the spec's own bytes, if it is valid. */
export function checkSpec(
  document: YamlDocument,
  served: ExchangeBytes,
  responseKey: string,
  warn: (warning: string) => void,
): CompiledSpec | undefined {
  let compiled: CompiledSpec;
  try {
    compiled = compileSpec(document, new ValueGenerators(), {
      request: bodyIn(served.request, 'request'),
      response: bodyIn(served.response, 'response'),
    });
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    // Without a body on either side, there is nothing to compare.
    if (!(error instanceof MissingBodyError))
      warn(`${error.message} So the spec is ignored, and test_data is served.`);
    return undefined;
  }
  for (const [direction, key] of [
    ['request', 'request'],
    ['response', responseKey],
  ] as const) {
    const isUncut = direction === 'response' && compiled.uncutResponse.equals(served.response);
    if (isUncut || compiled[direction].equals(served[direction])) continue;
    const difference = firstDifference(compiled[direction], served[direction], direction);
    warn(errorAt(document, ['spec', key], `${difference}. ${remedy}`).message);
  }
  return compiled;
}
