import {
  type Auth,
  type Body,
  decodeMessage,
  type OperationName,
  statusName,
} from '@parsec-conformance/codec';
import type { Simulator } from '../src/index.js';
import { frameOf } from './comparison/twin.js';

export const direct = (application: string): Auth => ({ type: 'direct', application });

export const keyAttributes = (
  key_type: unknown,
  key_bits: number,
  usage: string,
  key_algorithm: unknown,
) => ({
  key_type,
  key_bits,
  key_policy: {
    key_usage_flags: Object.fromEntries(usage.split(' ').map((flag) => [flag, true])),
    key_algorithm,
  },
});

export const eccPair = (curve_family: string) => ({ ecc_key_pair: { curve_family } });
export const ecdsa = { ecdsa: { hash_alg: 'SHA_256' } };
export const signingKey = keyAttributes(eccPair('SECP_R1'), 256, 'sign_hash verify_hash', {
  asymmetric_signature: ecdsa,
});

/** Calls the simulator as one application, and gives the status by name beside the result's fields. */
export function callerOf(simulator: Simulator, auth = direct('alice')) {
  return (operation: OperationName, fields: object = {}): Body => {
    const { header, body } = decodeMessage(
      simulator.respond(frameOf(auth, operation, fields)).bytes,
      'response',
    );
    return { status: statusName(header.status)!, ...body };
  };
}

export const bytesOf = (hex: unknown) => Buffer.from(hex as string, 'hex');
