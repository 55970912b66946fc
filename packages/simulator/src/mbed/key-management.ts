import type { Handlers } from '../handler.js';
import type { ApplicationKeys } from '../key-store.js';
import { invalidArgument, notPermitted, refuse } from '../refusal.js';
import { bytesOf, textOf } from '../request/body.js';
import { type Attributes, checkRsaSize, isDeprecated, isPublicKey, readAttributes } from './attributes.js';
import { generateMaterial, importMaterial, type KeyMaterial, publicKeyOf } from './key-material.js';
import { checkReadable, openKey } from './policy.js';

export function generateKey(
  keys: ApplicationKeys,
  name: string,
  attributes: Attributes,
  allowDeprecated: boolean,
): void {
  if (!allowDeprecated && isDeprecated(attributes))
    refuse('DeprecatedPrimitive', 'the key type or the hash is deprecated');
  checkRsaSize(attributes);
  keys.add(name, () => ({ attributes, material: generateMaterial(attributes) }));
}

export function importKey(keys: ApplicationKeys, name: string, attributes: Attributes, data: Buffer): void {
  if (attributes.bits !== 0) checkRsaSize(attributes);
  keys.add(name, () => ({ attributes, material: importMaterial(attributes, data) }));
}

/** Mbed TLS leaves room for an RSA exponent of about five bytes. */
function exportedPublicKey(material: KeyMaterial): Buffer {
  const data = publicKeyOf(material) ?? invalidArgument('a symmetric key has no public part');
  if (material.rsa && data.length > material.rsa.bytes + 16)
    refuse('PsaErrorBufferTooSmall', 'the public exponent is too long to export');
  return data;
}

export const keyManagementHandlers: Handlers = {
  PsaGenerateKey(body, { ownKeys, settings }) {
    generateKey(ownKeys(), textOf(body, 'key_name'), readAttributes(body), settings.allowDeprecated);
    return {};
  },
  PsaImportKey(body, { ownKeys }) {
    importKey(ownKeys(), textOf(body, 'key_name'), readAttributes(body), bytesOf(body, 'data'));
    return {};
  },
  PsaDestroyKey(body, { ownKeys }) {
    const [keys, name] = [ownKeys(), textOf(body, 'key_name')];
    const key = keys.get(name);
    // The service forgets the name first, so the key is gone even when the call fails.
    keys.remove(name);
    checkReadable(key);
    return {};
  },
  PsaExportKey(body, { ownKeys }) {
    const { attributes, material } = openKey(ownKeys(), textOf(body, 'key_name'));
    if (isPublicKey(attributes)) return { data: exportedPublicKey(material) };
    if (!attributes.usage.export) notPermitted("the key's usage flags lack export");
    return { data: material.data };
  },
  PsaExportPublicKey(body, { ownKeys }) {
    const { material } = openKey(ownKeys(), textOf(body, 'key_name'));
    return { data: exportedPublicKey(material) };
  },
};
