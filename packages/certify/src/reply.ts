// Separates what a case claims about the real service from what it alters on purpose.
import { responseBytes } from 'parsec-conformance/cases';
import {
  type Body,
  decodeHeader,
  describeStatus,
  type Difference,
  differences,
  type Header,
  type HeaderInput,
} from 'parsec-conformance/codec';
import type { Exchange } from './plan.js';

export interface Claim {
  header: Header;
  /** Absent from a refusal, and where the case only has bytes that are not meant to be read. */
  result: Body | undefined;
  alterations: string[];
}

const meaningless = ['flags', 'accept_type', 'auth_type', 'auth_length'];

export function claimOf({ operation, provider, header, response, outcome, isDamaged }: Exchange): Claim {
  // A field that every client has to accept is a claim: otherwise a wrong provider could pass for a design.
  const mayBeRefused = outcome.some((choice) => 'error' in choice);
  const forced = Object.entries(response.header ?? {});
  const claimed = forced.filter(([field]) => !mayBeRefused && !meaningless.includes(field));
  const sound = { status: response.status, header: Object.fromEntries(claimed) as HeaderInput };
  const [meant] = mayBeRefused
    ? []
    : outcome.flatMap((choice) => ('result' in choice ? [choice.result] : []));
  const alterations = {
    'a header field is forced': claimed.length < forced.length,
    'the header is longer': response.header_extension !== undefined,
    'the body has raw bytes': response.body_bytes !== undefined,
    'a list is not packed': response.lists === 'unpacked',
    'it is cut short or padded': isDamaged,
  };
  return {
    header: decodeHeader(responseBytes(operation, sound, { ...header, provider })),
    result: response.body ?? meant,
    alterations: Object.entries(alterations).flatMap(([what, isSo]) => (isSo ? [what] : [])),
  };
}

/** The content length is left to the comparison of the bodies. */
export function headerDifferences(expected: Header, actual: Header): Difference[] {
  const comparable = (header: Header): object => ({ ...header, status: 0, content_length: 0 });
  const found = differences(comparable(expected), comparable(actual), 'header');
  if (expected.status === actual.status) return found;
  const status = { expected: describeStatus(expected.status), actual: describeStatus(actual.status) };
  return [{ path: 'header.status', ...status }, ...found];
}
