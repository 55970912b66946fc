// The least remarkable value of each field. Sweeps vary it, and shrinking returns to it.
import { type CaseCredentials, defaultDiscoveryResponse } from '@parsec-conformance/cases';
import {
  type Body,
  type OperationName,
  type ValueShape,
  statuses,
  type Value,
} from '@parsec-conformance/codec';
import { filler } from './filler.js';
import { type Call, type Plan, tpm } from './model.js';
import { meaningful, memoized, shapesOf } from './shapes.js';
import { fitted } from './validity.js';

export const typicalAuth: CaseCredentials = { type: 'direct', application: 'conformance' };
export const typicalRefusal = statuses.PsaErrorGenericError;

/** By the name of a choice or an enum. Any other takes its first. */
const typicalChoices: Record<string, string | undefined> = {
  KeyType: 'aes',
  EccFamily: 'SECP_R1',
  Algorithm: 'aead',
  AeadMode: 'GCM',
  Hash: 'SHA_256',
  SignHash: 'SHA_256',
  AsymmetricSignature: 'ecdsa',
  AsymmetricEncryption: 'rsa_oaep',
  Mac: 'truncated',
  Cipher: 'CTR',
  RawKeyAgreement: 'ECDH',
};

/** By the name of a field. Any other is 1. */
const typicalNumbers: Record<string, number | undefined> = {
  key_bits: 128,
  tag_length: 12,
  mac_length: 16,
  size: 16,
  opcodes: 2,
  version_min: 2,
  version_rev: 3,
};

const typicalBytes = 16;

/** The entry of the usual service for a provider, or one like it for a provider that no release has. */
export function providerEntry(id: number): Body {
  const usual = defaultDiscoveryResponse('ListProviders').body?.['providers'] as Body[];
  const uuid = usual.find((provider) => provider['id'] === id)?.['uuid'];
  return {
    uuid: uuid ?? `7f3c1a52-9be4-4d07-8c61-${id.toString(16).padStart(12, '0')}`,
    description: 'about',
    vendor: 'maker',
    version_maj: 1,
    version_min: 2,
    version_rev: 3,
    id,
  };
}

/** Three letters, different for each index. */
export function numberedName(index: number): string {
  return [676, 26, 1].map((unit) => String.fromCharCode(97 + (Math.floor(index / unit) % 26))).join('');
}

export function typicalValue(shape: ValueShape, name: string): Value {
  switch (shape.kind) {
    case 'bool':
      return false;
    case 'uint32':
      return typicalNumbers[name] ?? 1;
    case 'uint64':
      return String(typicalNumbers[name] ?? 1);
    case 'bytes':
      return filler(name, name === 'nonce' ? 12 : typicalBytes);
    case 'string':
      return name === 'attesting_key_name' ? 'root' : 'key';
    case 'enum':
      return typicalChoices[shape.name] ?? (meaningful(shape.values)[0] as string);
    case 'list':
      return name === 'providers' ? [providerEntry(1), providerEntry(0)] : [typicalValue(shape.item, name)];
    case 'choice': {
      const [first = ''] = Object.keys(shape.fields);
      const choice = typicalChoices[shape.name] ?? first;
      return { [choice]: typicalValue(shape.fields[choice] as ValueShape, choice) };
    }
    case 'message':
      if (shape.name === 'ProviderInfo') return providerEntry(1);
      return Object.fromEntries(
        Object.entries(shape.fields).map(([key, one]) => [key, typicalValue(one, key)]),
      );
  }
}

/** A list of keys or of clients that differ only in their names. */
export function numberedItems(item: ValueShape, length: number): Value[] {
  const typical = typicalValue(item, '');
  return Array.from({ length }, (_, index) =>
    typeof typical === 'object' ? { ...typical, name: numberedName(index) } : numberedName(index),
  );
}

export const typicalCall = memoized((operation: OperationName): Call => {
  const shapes = shapesOf(operation);
  const [values, result] = [shapes.arguments, shapes.result].map((shape) => typicalValue(shape, '') as Body);
  return fitted({ operation, arguments: values as Body, status: 0, result: result as Body });
});

export function isAttestation(operation: OperationName): boolean {
  return operation === 'AttestKey' || operation === 'PrepareKeyAttestation';
}

/** These calls on a client with nothing special about it. */
export function typicalPlan(...calls: Call[]): Plan {
  return {
    provider: calls.some(({ operation }) => isAttestation(operation)) ? tpm : 1,
    auth: typicalAuth,
    calls,
  };
}
