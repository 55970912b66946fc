// Runs in the adapter's process, and changes the Node client there.
import { ParsecClient } from 'parsec-node-client';

const prototypes = [ParsecClient.prototype, Object.getPrototypeOf(ParsecClient.prototype)];
const states = new WeakMap();

/** With `isNarrow`, the client loses every other operation, so that a short run covers those of the bug. */
export function plant(wrappers, isNarrow) {
  for (const prototype of prototypes) {
    for (const [method, { value: original }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
      if (!original) continue;
      const wrapper = wrappers[method];
      if (isNarrow && wrapper === undefined && !/^(constructor|send|set[A-Z].*)$/.test(method))
        delete prototype[method];
      if (!wrapper) continue;
      prototype[method] = async function (...args) {
        if (!states.has(this)) states.set(this, new Map());
        return wrapper({ call: original.bind(this), args, client: this, state: states.get(this) });
      };
    }
  }
}
