// Writes a generated case as someone would by hand: without defaults, and with long values in their short forms.
import type { Case, Step } from '@parsec-conformance/cases';
import { type Body, isDiscovery, type OperationName, statusName } from '@parsec-conformance/codec';
import { Document, isCollection, visit } from 'yaml';
import { byteCount, endsOf, isOneByteRepeated } from './filler.js';
import type { Side } from './model.js';
import { childrenOf, type Field, shapesOf } from './shapes.js';

const longestLiteral = 24;
const longestFlow = 80;

function shortBytes(seed: string, hex: string): unknown {
  if (hex.length <= longestLiteral) return hex;
  if (isOneByteRepeated(hex)) return { repeat: hex.slice(0, 2), times: byteCount(hex) };
  const { head, tail } = endsOf(seed, hex);
  if (head === hex) return hex;
  const middle = { length: byteCount(hex) - byteCount(head + tail), seed };
  return head + tail === '' ? middle : { join: [head, middle, tail].filter((part) => part !== '') };
}

function shortText(text: string): unknown {
  const [first = '', ...rest] = text;
  const isRepeated = text.length > longestLiteral && rest.every((character) => character === first);
  return isRepeated ? { repeat: first, times: rest.length + 1 } : text;
}

function shortValue(field: Field): unknown {
  const { name, shape, value } = field;
  if (shape.kind === 'bytes') return shortBytes(name, value as string);
  if (shape.kind === 'string') return shortText(value as string);
  if (shape.kind === 'list') return childrenOf(field).map(shortValue);
  if (!('fields' in shape)) return value;
  const set = childrenOf(field).filter((child) => child.value !== false);
  return Object.fromEntries(set.map((child) => [child.name, shortValue(child)]));
}

const oneOrAll = <T>(choices: T[]): T | T[] => (choices.length === 1 ? (choices[0] as T) : choices);
const unlessEmpty = (fields: object): object | undefined =>
  Object.values(fields).some((value) => value !== undefined) ? fields : undefined;

function shortBody(operation: OperationName, side: Side, value: Body): object {
  return shortValue({ path: [], name: '', shape: shapesOf(operation)[side], value }) as object;
}

function writtenStep(
  { call, reading, request, response, delivery, outcome, repeat }: Step,
  { client }: Case,
): object {
  const { operation } = call;
  const { status, body, header, body_bytes } = response;
  const isImplied =
    outcome.length === 1 && !header && body_bytes === undefined && delivery.cut_at === undefined;
  const choices = outcome.map((choice) =>
    'result' in choice ? { result: shortBody(operation, 'result', choice.result) } : choice,
  );
  const namesProvider =
    request.provider.length > 1 || (client.provider === 'auto' && !isDiscovery(operation));
  return {
    call: { operation, arguments: unlessEmpty(shortBody(operation, 'arguments', call.arguments)) },
    reading,
    request: unlessEmpty({
      sent: request.sent === 'always' ? undefined : request.sent,
      provider: namesProvider ? oneOrAll(request.provider) : undefined,
      body:
        request.body.length > 1
          ? request.body.map((one) => shortBody(operation, 'arguments', one))
          : undefined,
    }),
    response: unlessEmpty({
      ...response,
      status: status === 0 ? undefined : (statusName(status) ?? status),
      body: body && shortBody(operation, 'result', body),
    }),
    delivery: unlessEmpty(delivery),
    outcome: isImplied ? undefined : oneOrAll(choices),
    repeat: repeat > 1 ? repeat : undefined,
  };
}

export function caseYaml(testCase: Case): string {
  const { id, title, level, rule, client, discovery } = testCase;
  const steps = testCase.steps.map((step) => writtenStep(step, testCase));
  const auth =
    client.auth.type === 'direct'
      ? { ...client.auth, application: shortText(client.auth.application) }
      : client.auth;
  const written = {
    ...{ id, title, level, rule },
    client: { provider: client.provider, auth },
    discovery: unlessEmpty(discovery),
    ...(steps.length === 1 ? steps[0] : { steps }),
  };
  const document = new Document(written, { aliasDuplicateObjects: false });
  visit(document, (key, node, path) => {
    if (isCollection(node) && path.length > 1) node.flow = JSON.stringify(node).length <= longestFlow;
  });
  // Escapes keep an invisible character in a name visible, and safe from editors.
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value === 'string' && /[^ -~]/.test(node.value)) node.type = 'QUOTE_DOUBLE';
    },
  });
  return document
    .toString({ lineWidth: 0, doubleQuotedAsJSON: true })
    .replace(/[^\n -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
