// What a shrunk plan still has that is not typical. That is what provokes the bug.
import { isDeepStrictEqual } from 'node:util';
import {
  describeStatus,
  encodeBody,
  headerBytes,
  operationOf,
  showValue,
  statusName,
  type Value,
} from '@parsec-conformance/codec';
import { plural } from '@parsec-conformance/support';
import { isNewer } from '../plan/choices.js';
import { byteCount, endsOf, isOneByteRepeated } from '../plan/filler.js';
import { type Call, type Plan, sides } from '../plan/model.js';
import { bodyField, childrenOf, chosen, type Field } from '../plan/shapes.js';
import { typicalAuth, typicalRefusal } from '../plan/typical.js';
import { longestInspectedList } from './shrink.js';
import { identifiers, isPlain, typicalFor } from './simpler-values.js';

/** Something that is true of a call. `content` says that text or bytes are not plain, and `value` only shows how. */
export type Fact =
  | { path: string; test: 'is' | 'content'; value: string }
  | { path: string; test: 'at least' | 'at most'; value: number; unit: string };

/** A fact that is not typical. */
export type Trigger = Fact;

type Marked = Fact & { isTypical: boolean };

const is = (path: string, value: string, isTypical: boolean): Marked => ({
  path,
  test: 'is',
  value,
  isTypical,
});

function sizeFacts(path: string, value: number, typical: number, unit: string): Marked[] {
  return [
    { path, test: 'at least', value, unit, isTypical: value <= typical },
    { path, test: 'at most', value, unit, isTypical: value >= typical },
  ];
}

function describeContent({ name, shape, value }: Field): string {
  const text = value as string;
  if (shape.kind === 'string') return `has ${showValue([...new Set(text.replace(/[a-z]/g, ''))].join(''))}`;
  if (isOneByteRepeated(text)) return `is all ${text.slice(0, 2)}`;
  const { head, tail } = endsOf(name, text);
  return [head && `starts with ${head.slice(0, 16)}`, tail && `ends with ${tail.slice(-16)}`]
    .filter(Boolean)
    .join(' and ');
}

function contentFacts(path: string, field: Field, typical: string): Marked[] {
  const isText = field.shape.kind === 'string';
  const lengthOf = (text: string): number => (isText ? Buffer.byteLength(text) : byteCount(text));
  const [longer, shorter] = sizeFacts(path, lengthOf(field.value as string), lengthOf(typical), 'byte') as [
    Marked,
    Marked,
  ];
  if (isPlain(field)) return [longer, shorter];
  const content: Marked = {
    path,
    test: 'content',
    value: describeContent(field),
    isTypical: field.value === typical,
  };
  // Shrinking leaves only the characters that matter, so their number says little.
  const isShortText = isText && (field.value as string).length <= 16;
  return [
    content,
    { ...longer, isTypical: longer.isTypical || isShortText },
    { ...shorter, isTypical: shorter.isTypical || isText },
  ];
}

/** Numbers that mean nothing today are all alike to a client. */
function identifierOf({ name, path, value }: Field): string {
  const number = value as number;
  if (name === 'opcodes') return operationOf(number) ?? 'unknown';
  if (number > 255) return 'above 255';
  return isNewer(String(path[1]), { id: number }) ? 'unknown' : String(number);
}

function fieldFacts(call: Call, field: Field): Marked[] {
  const { name, shape, value } = field;
  const path = field.path
    .map((key) => (typeof key === 'number' ? '[]' : `.${key}`))
    .join('')
    .slice(1);
  const typical = typicalFor(call, field);
  const inside = (): Marked[] => childrenOf(field).flatMap((child) => fieldFacts(call, child));
  switch (shape.kind) {
    case 'bytes':
    case 'string':
      return name === 'uuid' ? [] : contentFacts(path, field, typical as string);
    case 'uint32':
    case 'uint64':
      if (!identifiers.includes(name)) return sizeFacts(path, Number(value), Number(typical), '');
      return [is(path, identifierOf(field), value === typical || (name === 'id' && value === 0))];
    case 'list': {
      const { length } = value as Value[];
      const isInspected = length <= longestInspectedList;
      const items = inside().map((fact) => (isInspected ? fact : { ...fact, isTypical: true }));
      return [...sizeFacts(path, length, (typical as Value[]).length, 'item'), ...items];
    }
    case 'choice':
      return [is(path, chosen(value)[0], chosen(value)[0] === chosen(typical)[0]), ...inside()];
    case 'message':
      return inside();
    default:
      return [is(path, JSON.stringify(value).replaceAll('"', ''), value === typical)];
  }
}

const wireTraits = {
  garbled: 'not protobuf',
  as_ping: "under Ping's opcode",
  unknown_fields: 'followed by unknown fields',
  unpacked: 'not packed',
  hang_up_at: 'a hang-up during the request',
};

function replyFacts({ operation, status, result, wire = {}, repeat = 1 }: Call, prefix: string): Marked[] {
  const { cut_at, split_at, piece_bytes, ...rest } = wire;
  const bodyBytes = (): number => (status === 0 ? encodeBody(operation, 'response', result).length : 0);
  const place = (offset: number): string =>
    (offset < 0 ? -offset > bodyBytes() : offset < headerBytes) ? 'in the header' : 'in the body';
  const traits = [
    ...Object.entries(rest).flatMap(([name, value]) =>
      value === undefined ? [] : wireTraits[name as keyof typeof rest],
    ),
    ...(cut_at === undefined ? [] : [`cut ${place(cut_at)}`]),
    ...(piece_bytes === undefined ? (split_at ?? []) : [piece_bytes, -1]).map(
      (offset) => `split ${place(offset)}`,
    ),
  ];
  const named = statusName(status) ? describeStatus(status) : 'unknown';
  return [
    ...traits.map((trait) => is(`${prefix}reply`, trait, false)),
    ...sizeFacts(`${prefix}repeat`, repeat, 1, ''),
    ...(status === 0
      ? []
      : [
          is(`${prefix}status`, 'any refusal', status !== typicalRefusal),
          is(`${prefix}status`, named, status === typicalRefusal),
        ]),
  ];
}

function clientFacts({ provider, otherProviders, auth }: Plan): Marked[] {
  const facts = [
    is('provider', String(provider), provider === 1),
    is('auth', auth.type, auth.type === 'direct'),
  ];
  if (otherProviders) facts.push(is('provider', 'chosen by the client', false));
  if (auth.type !== 'direct' || isDeepStrictEqual(auth, typicalAuth)) return facts;
  const name: Field = { path: [], name: 'application', shape: { kind: 'string' }, value: auth.application };
  return [...facts, ...contentFacts('application', name, '')];
}

function earlierFacts(call: Call, last: Call): Marked[] {
  const reply = replyFacts(call, 'earlier ');
  const operation = call.operation === last.operation ? 'the same operation' : call.operation;
  return [
    ...reply,
    is(
      'earlier call',
      operation,
      reply.some(({ isTypical }) => !isTypical),
    ),
  ];
}

function markedFacts(plan: Plan): { context: Marked[]; own: Marked[] } {
  const last = plan.calls.at(-1) as Call;
  // The result of a refused call is never sent.
  const fields = sides
    .slice(0, last.status === 0 ? 2 : 1)
    .flatMap((side) => fieldFacts(last, bodyField(last, side)));
  return {
    context: [...clientFacts(plan), ...plan.calls.slice(0, -1).flatMap((call) => earlierFacts(call, last))],
    own: [...replyFacts(last, ''), ...fields],
  };
}

/** All that is true of the last call of a plan. */
export function factsOf(plan: Plan): Fact[] {
  const { context, own } = markedFacts(plan);
  return [...context, ...own];
}

export function triggersOf(shrunk: Plan): Trigger[] {
  const { context, own } = markedFacts(shrunk);
  // In a sequence, what matters is how the calls differ, which no single value tells.
  const triggers = [...context, ...(shrunk.calls.length > 1 ? [] : own)].filter(
    ({ isTypical }) => !isTypical,
  );
  return [...new Map(triggers.map((one) => [JSON.stringify(one), one])).values()];
}

export function holds(trigger: Trigger, facts: readonly Fact[]): boolean {
  return facts.some(({ path, test, value }) => {
    if (path !== trigger.path || test !== trigger.test) return false;
    if (test === 'at least') return value >= Number(trigger.value);
    return test === 'at most'
      ? value <= Number(trigger.value)
      : test === 'content' || value === trigger.value;
  });
}

/** Those that say the most: a choice goes without saying if there is a trigger inside it. */
export function innermost(triggers: readonly Trigger[]): Trigger[] {
  return triggers.filter((outer) => !triggers.some(({ path }) => path.startsWith(`${outer.path}.`)));
}

/** `result.signature`, or for a field that lies deeper, its own name. */
export function shortPathOf({ path }: Trigger): string {
  const parts = path.split('.');
  return parts.length > 2 ? (parts.at(-1) as string) : path.replace(/^arguments\./, '');
}

export function describeTrigger(trigger: Trigger): string {
  const path = shortPathOf(trigger);
  if (!('unit' in trigger)) return `${path} ${trigger.test === 'is' ? 'is ' : ''}${trigger.value}`;
  return trigger.unit === ''
    ? `${path} is ${trigger.value}`
    : `${path} has ${plural(trigger.value, trigger.unit)}`;
}
