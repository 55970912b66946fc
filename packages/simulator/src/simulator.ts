import {
  type Body,
  encodeFrame,
  encodeResponse,
  type HeaderInput,
  opcodeOf,
  toHex,
} from '@parsec-conformance/codec';
import { messageOf } from '@parsec-conformance/support';
import { dispatch } from './dispatch.js';
import { KeyStore } from './key-store.js';
import { publicKeyOf } from './mbed/key-material.js';
import { type PreloadedKey, readOptions, type SimulatorOptions } from './options.js';
import { preloadKey } from './preload.js';
import { Refusal, refuse } from './refusal.js';
import { readRequest } from './request/frame.js';

export interface SimulatedReply {
  /** A whole response frame. */
  bytes: Buffer;
  status: number;
  /** Why the request was refused. */
  reason?: string;
}

export interface ListedKey {
  application: string;
  name: string;
  attributes: Body;
  /** In hex, as PsaExportPublicKey gives it. A symmetric key has none. */
  public_key?: string;
}

/** Service 1.5.0 with the Mbed Crypto provider, in memory and without its socket. It protects no key. */
export interface Simulator {
  /** Answers whatever one connection has sent, even if that is no frame or only the start of one. */
  respond(request: Buffer): SimulatedReply;
  /** Whether the service would answer these bytes without waiting for more. */
  isComplete(start: Buffer): boolean;
  /** Adds a key, which lasts until the next reset. */
  addKey(key: PreloadedKey): void;
  listKeys(): ListedKey[];
  /** Goes back to the preloaded keys, with the material that they had at the start. */
  reset(): void;
}

function isComplete(start: Buffer): boolean {
  try {
    return readRequest(start) !== undefined;
  } catch (error) {
    if (error instanceof Refusal) return true;
    throw error;
  }
}

function listKeys(store: KeyStore): ListedKey[] {
  return store.applications().flatMap((application) =>
    store
      .of(application)
      .list()
      .map(([name, { attributes, material }]) => {
        const publicKey = publicKeyOf(material);
        const listed = { application, name, attributes: structuredClone(attributes.body) };
        return publicKey ? { ...listed, public_key: toHex(publicKey) } : listed;
      }),
  );
}

/** Throws a UserError that names the field if an option is wrong. */
export function createSimulator(options: SimulatorOptions = {}): Simulator {
  const { settings, keys } = readOptions(options);
  const preloaded = new KeyStore();
  keys.forEach((key, index) => preloadKey(key, `keys[${index}]`, settings, preloaded));
  let store = preloaded.copy();

  function respond(bytes: Buffer): SimulatedReply {
    // Until it has accepted the frame, the service answers as if to a Ping.
    let header: HeaderInput = { opcode: opcodeOf('Ping') };
    try {
      const request = readRequest(bytes) ?? refuse('ConnectionError', 'the request stops inside its frame');
      const { opcode, provider, session_handle } = request.header;
      header = { opcode, provider, session_handle };
      const body = dispatch(request, settings, store);
      return { bytes: encodeResponse({ operation: request.operation, header, body }), status: 0 };
    } catch (error) {
      // Such as a hash that this build of Node lacks. One request must not end a server that holds keys.
      const { status, message } =
        error instanceof Refusal
          ? error
          : new Refusal('PsaErrorGenericError', `the simulator failed: ${messageOf(error)}`);
      return { bytes: encodeFrame({ header: { ...header, status } }), status, reason: message };
    }
  }

  return {
    respond,
    isComplete,
    addKey: (key) => preloadKey(key, 'key', settings, store),
    listKeys: () => listKeys(store),
    reset: () => void (store = preloaded.copy()),
  };
}
