import type { FieldPath } from '@parsec-conformance/cases';
import type { Message } from '@parsec-conformance/codec';

function withoutField(value: unknown, [first = '', ...rest]: FieldPath): unknown {
  if (typeof value !== 'object' || value === null || !Object.hasOwn(value, first)) return value;
  const copy: Record<string, unknown> = { ...value };
  if (rest.length > 0) copy[first] = withoutField(copy[first], rest);
  else delete copy[first];
  return copy;
}

/** A request without the fields that match anything, so that two requests that differ only in them are equal. */
export function withoutWildcards(request: Message, wildcards: readonly FieldPath[]): Message {
  // What `lookupKeys` and `indexKeys` read from the header has to stay there.
  return wildcards.reduce((message, path) => {
    const [part, field = ''] = path;
    if (part === 'header') {
      return { ...message, header: { ...message.header, [field]: field === 'session_handle' ? '0' : 0 } };
    }
    if (part === 'auth' && path.length === 1) {
      return { ...message, header: { ...message.header, auth_type: 0 }, auth: { type: 'none' } };
    }
    return withoutField(message, path) as Message;
  }, request);
}
