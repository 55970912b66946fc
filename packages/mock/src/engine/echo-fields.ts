import { headerLayout } from '@parsec-conformance/codec';

type EchoedField = 'provider' | 'session_handle';

/** Copies header fields from a request, as the service does, except those that the response sets on purpose. */
export function echoFields(request: Buffer, response: Buffer, fields: readonly EchoedField[]): Buffer {
  let echoed = response;
  for (const field of fields) {
    const { offset, bytes } = headerLayout[field];
    const isSet = (frame: Buffer): boolean => frame.subarray(offset, offset + bytes).some(Boolean);
    if (response.length < offset + bytes || isSet(response) || !isSet(request)) continue;
    echoed = Buffer.from(echoed);
    request.copy(echoed, offset, offset, offset + bytes);
  }
  return echoed;
}
