// Separates what a case expects of the real service from what it alters on purpose.
import { responseBytes } from '@parsec-conformance/cases';
import {
  type Body,
  decodeHeader,
  describeStatus,
  type Difference,
  differences,
  type Header,
  type HeaderInput,
} from '@parsec-conformance/codec';
import type { CaseExchange } from './exchange.js';

export interface ExpectedReply {
  header: Header;
  /** Absent from a refusal, and where the case only has bytes that are not meant to be read. */
  result: Body | undefined;
  alterations: string[];
}

const ignoredFields = ['flags', 'accept_type', 'auth_type', 'auth_length'];

export function expectedReply({
  operation,
  provider,
  header,
  response,
  outcome,
  isTruncatedOrPadded,
}: CaseExchange): ExpectedReply {
  // A field that every client has to accept is compared: otherwise a wrong provider could pass as deliberate.
  const mayBeRefused = outcome.some((choice) => 'error' in choice);
  const forced = Object.entries(response.header ?? {});
  const claimed = forced.filter(([field]) => !mayBeRefused && !ignoredFields.includes(field));
  const valid = { status: response.status, header: Object.fromEntries(claimed) as HeaderInput };
  const [meant] = mayBeRefused
    ? []
    : outcome.flatMap((choice) => ('result' in choice ? [choice.result] : []));
  const alterations = {
    'a header field is forced': claimed.length < forced.length,
    'the header is longer': response.header_extension !== undefined,
    'the body has raw bytes': response.body_bytes !== undefined,
    'a list is not packed': response.lists === 'unpacked',
    'it is truncated or padded': isTruncatedOrPadded,
  };
  return {
    header: decodeHeader(responseBytes(operation, valid, { ...header, provider })),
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
