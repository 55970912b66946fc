import type { OperationName } from './operations.js';
import { descriptor } from './proto.generated.js';

/** What proto/ says of a message, for a reader that has to be stricter than `decodeBody`. */
export interface MessageShape {
  /** Whether it holds one of its fields, and no more. */
  isChoice: boolean;
  fields: FieldShape[];
}

export type FieldShape = { name: string; id: number } & (
  { kind: 'number' | 'enum' | 'string' | 'bytes' } | { kind: 'message'; message: MessageShape }
);

interface Definition {
  fields?: Record<string, { type: string; id: number }>;
  oneofs?: object;
}

const definitions = (descriptor as { nested: { parsec: { nested: Record<string, Definition> } } }).nested
  .parsec.nested;

function shapeOf({ fields = {}, oneofs }: Definition): MessageShape {
  return {
    isChoice: oneofs !== undefined,
    fields: Object.entries(fields).map(([name, { type, id }]): FieldShape => {
      const definition = definitions[type];
      if (definition?.fields) return { name, id, kind: 'message', message: shapeOf(definition) };
      if (definition) return { name, id, kind: 'enum' };
      return { name, id, kind: type === 'string' || type === 'bytes' ? type : 'number' };
    }),
  };
}

const shapes = new Map<OperationName, MessageShape>();

export function requestShape(operation: OperationName): MessageShape {
  const shape = shapes.get(operation) ?? shapeOf(definitions[`${operation}Request`] as Definition);
  shapes.set(operation, shape);
  return shape;
}
