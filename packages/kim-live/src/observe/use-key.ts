import { type KeyInfo, type ParsecClient, ServiceError, Status } from 'parsec-node-client';
import { readPublicKey } from './public-key.js';
import { runKeyTest, type KeyTestResult } from './key-tests.js';

/** Ties a name to one key, without giving the key away. */
export interface Witness {
  /** What the key could do. */
  operation?: KeyTestResult['operation'];
  publicKey?: Uint8Array;
  sealed?: Uint8Array;
}

export interface KeyUse {
  /** The most that was done with the key. Absent if its policy or its provider allows nothing harmless. */
  operation?: KeyTestResult['operation'] | 'export-public-key';
  /** Why the key is unusable, if it is. */
  failure?: string;
  witness: Witness;
}

// These say that the release lacks an operation, and nothing about the key.
const notOffered = [Status.PsaErrorNotSupported, Status.OpcodeDoesNotExist];

async function tryUsing(client: ParsecClient, key: KeyInfo, earlier: Witness): Promise<KeyUse> {
  const { name, attributes } = key;
  const use: KeyUse = { witness: {} };
  try {
    const exported = /_(KEY_PAIR|PUBLIC_KEY)$/.test(attributes.type)
      ? await client.exportPublicKey(name)
      : undefined;
    if (exported !== undefined) {
      use.operation = 'export-public-key';
      use.witness.publicKey = exported;
      if (earlier.publicKey && Buffer.compare(earlier.publicKey, exported) !== 0) {
        return { ...use, failure: 'It has another public key.' };
      }
    }
    const publicKey = exported && readPublicKey(attributes, exported);
    const result = await runKeyTest({
      client,
      name,
      attributes,
      exported,
      publicKey,
      sealed: earlier.sealed,
    });
    if (result === undefined) return use;
    return {
      operation: result.operation,
      failure: result.correct ? undefined : `Asked to ${result.operation}, it gave a wrong answer.`,
      witness: { ...use.witness, operation: result.operation, sealed: result.sealed },
    };
  } catch (error) {
    if (!(error instanceof ServiceError)) throw error;
    if (notOffered.includes(error.status)) return use;
    return {
      ...use,
      failure: `Using it gave status ${error.status} (${Status[error.status] ?? 'unknown'}).`,
    };
  }
}

/** Uses a listed key harmlessly. Given an earlier witness, it must be the same key, and do what it did then. */
export async function exerciseKey(
  client: ParsecClient,
  key: KeyInfo,
  earlier: Witness = {},
): Promise<KeyUse> {
  const use = await tryUsing(client, key, earlier);
  if (use.failure !== undefined) return use;
  if (earlier.publicKey && !use.witness.publicKey)
    return { ...use, failure: 'It no longer gives its public key.' };
  if (earlier.operation && earlier.operation !== use.operation) {
    return { ...use, failure: `It can no longer ${earlier.operation}.` };
  }
  return use;
}
