import { type MockTest, responseBytes, defaultDiscoveryResponse } from '@parsec-conformance/cases';
import { isDiscovery, type Message } from '@parsec-conformance/codec';

/**
 * While a case is active, a client may ask about the service at any time. The last case with an
 * answer of its own gives it; otherwise the usual service does, unless `ownOnly`.
 */
export function answerDiscovery(
  tests: readonly MockTest[],
  request: Message,
  ownOnly: boolean,
): Buffer | undefined {
  const { operation, header, body } = request;
  const isValid = header.provider === 0 && header.major_version_number === 1 && body !== undefined;
  if (!isDiscovery(operation) || !isValid || !tests.some(({ discovery }) => discovery)) return undefined;
  const own = tests.findLast(({ discovery }) => discovery?.[operation])?.discovery?.[operation];
  if (ownOnly && !own) return undefined;
  return responseBytes(operation, own ?? defaultDiscoveryResponse(operation, body), header);
}
