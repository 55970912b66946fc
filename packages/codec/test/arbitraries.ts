import fc from 'fast-check';
import protobuf from 'protobufjs/light.js';
import { descriptor } from '../src/proto.generated.js';
import { headerFields, headerLayout, operationNames } from '../src/index.js';

export const seeded = { seed: 0x5ec0a710, numRuns: 300 };

const root = protobuf.Root.fromJSON(descriptor).resolveAll() as protobuf.Root;
const hex = fc.uint8Array({ maxLength: 40 }).map((bytes) => Buffer.from(bytes).toString('hex'));
const uint64 = fc.bigInt(0n, 2n ** 64n - 1n).map(String);
const scalars = {
  uint32: fc.integer({ min: 0, max: 2 ** 32 - 1 }),
  uint64,
  bool: fc.boolean(),
  string: fc.string({ unit: 'binary' }),
  bytes: hex,
};

function valueOf(field: protobuf.Field) {
  const type = field.resolvedType;
  if (type instanceof protobuf.Enum) return fc.constantFrom(...Object.keys(type.values), 99);
  return type ? messageOf(type) : scalars[field.type];
}

function messageOf(type: protobuf.Type) {
  if (type.name === 'SignHash') return fc.constantFrom('ANY', ...Object.keys(root.lookupEnum('Hash').values));
  const fields = type.fieldsArray.map((field) => [
    field.name,
    field.repeated ? fc.array(valueOf(field), { maxLength: 4 }) : valueOf(field),
  ]);
  if (type.oneofsArray.length > 0)
    return fc.oneof(...fields.map(([name, value]) => value.map((item) => ({ [name]: item }))));
  return fc.record(Object.fromEntries(fields), { noNullPrototype: true });
}

/** Any body of the operation, in its plain form. */
export function bodyOf(operation: string, direction: string) {
  return messageOf(root.lookupType(`${operation}${direction === 'request' ? 'Request' : 'Result'}`));
}

export const anyHeader = fc.record(
  Object.fromEntries(
    headerFields.map((name) => [
      name,
      name === 'session_handle' ? uint64 : fc.integer({ min: 0, max: 256 ** headerLayout[name].bytes - 1 }),
    ]),
  ),
  { noNullPrototype: true },
);

const anyAuth = fc.oneof(
  fc.constant({ type: 'none' }),
  scalars.string.map((application) => ({ type: 'direct', application })),
  scalars.string.map((token) => ({ type: 'jwt', token })),
  scalars.string.map((token) => ({ type: 'jwt_svid', token })),
  scalars.uint32.map((uid) => ({ type: 'unix_peer', uid })),
  hex.map((bytes) => ({ type: 'raw', code: 9, bytes })),
);

export const anyRequest = fc
  .constantFrom(...operationNames)
  .chain((operation) =>
    fc.record({ operation: fc.constant(operation), body: bodyOf(operation, 'request'), auth: anyAuth }),
  );
