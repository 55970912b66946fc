// The service checks a request against the policy as it reads it back from Mbed TLS, which is not always as it was set.
import type { ApplicationKeys, Key } from '../key-store.js';
import { notPermitted, notSupported } from '../refusal.js';
import { type Algorithm, describeAlgorithm, fitsKeyType } from './algorithm.js';
import type { Usage } from './attributes.js';

export const fullTagBytes = 16;

/** Every use of a key starts by reading its policy back. */
export function checkReadable({ attributes }: Key): void {
  if (attributes.algorithm.category === 'cipher')
    notSupported('the service cannot open a key whose algorithm is a cipher, which is its bug');
}

export function openKey(keys: ApplicationKeys, name: string): Key {
  const key = keys.get(name);
  checkReadable(key);
  return key;
}

/** The service reads such a policy back as plain ECDSA, which Mbed TLS then refuses. */
export function refuseDeterministicEcdsa(): never {
  notPermitted('the service cannot use deterministic ECDSA, which is its bug');
}

function readBack(policy: Algorithm): Algorithm {
  if (policy.scheme === 'deterministic_ecdsa') return { ...policy, scheme: 'ecdsa' };
  if (policy.tagBytes === undefined) return policy;
  // Mbed TLS has six bits for the length, and a full tag has one encoding however it was asked for.
  const tagBytes = policy.tagBytes % 64;
  return { ...policy, tagBytes: tagBytes === fullTagBytes ? undefined : tagBytes };
}

function permits(policy: Algorithm, wanted: Algorithm): boolean {
  if (policy.scheme !== wanted.scheme || policy.tagBytes !== wanted.tagBytes) return false;
  return wanted.hash !== 'ANY' && (policy.hash === 'ANY' || policy.hash === wanted.hash);
}

/** The key, if its policy allows this use. */
export function useKey(keys: ApplicationKeys, name: string, usage: Usage, wanted: Algorithm): Key {
  const key = openKey(keys, name);
  const { type, algorithm } = key.attributes;
  const policy = readBack(algorithm);
  if (!key.attributes.usage[usage]) notPermitted(`the key's usage flags lack ${usage}`);
  if (wanted.scheme === 'deterministic_ecdsa') refuseDeterministicEcdsa();
  if (!permits(policy, wanted))
    notPermitted(`the key's policy is ${describeAlgorithm(policy)}, not ${describeAlgorithm(wanted)}`);
  if (!fitsKeyType(wanted, type))
    notPermitted(`a key of type ${type} cannot do ${describeAlgorithm(wanted)}`);
  return key;
}
