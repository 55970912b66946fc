import { describeKeyId, type KeyIdForm } from '../../format/key-id.js';
import type { MappingContent } from '../../format/mapping.js';
import { tpmRootKeyName } from '../../identifiers.js';
import type { Release } from '../../releases.js';
import type { StoreRecord } from '../../store/store.js';
import { invalidId, type ProviderRule, type MappingEffect } from './rule.js';

export function isTpmRootRecord(record: StoreRecord): boolean {
  return record.internal && record.name === tpmRootKeyName;
}

function checkLegacyContext(
  id: KeyIdForm & { form: 'tpm-legacy-context' },
  content: MappingContent,
  release: Release,
): MappingEffect[] {
  const wasImported = !id.hasAuthValue && 'rsa_key_pair' in content.attributes.key_type;
  if (wasImported && release.tpmIdForm === 'key-material') {
    const message = `cannot be used: it is the saved context of an imported key pair, which ${release.version} cannot convert.`;
    return [{ outcome: 'unusable', cause: { code: 'tpm-imported-pair', message } }];
  }
  const message = 'is a saved TPM context, which a reboot destroys.';
  return [
    {
      outcome: 'unknown',
      dependsOn: 'whether the TPM has been reset, as by a reboot, since the key was made',
    },
    { outcome: 'risk', cause: { code: 'tpm-legacy-context', message } },
  ];
}

export const checkTpmKey: ProviderRule = ({ record, content }, { release }) => {
  const id = describeKeyId(content.id, record.provider, record.internal);
  if (record.internal) {
    if (id.form !== 'unreadable' || !isTpmRootRecord(record)) return [];
    return [
      { outcome: 'provider-fails', cause: { code: 'tpm-root-record-corrupt', message: 'does not decode.' } },
    ];
  }
  if (id.form !== 'tpm-legacy-context' && id.form !== 'tpm-key-material')
    return [invalidId('unusable', content)];

  const { key_type: type, key_bits: bits } = content.attributes;
  if (
    release.tpmIdForm === 'key-material' &&
    bits === 0 &&
    ('rsa_public_key' in type || 'rsa_key_pair' in type)
  ) {
    const message = `cannot be used: its size is recorded as 0, which ${release.version} refuses.`;
    return [{ outcome: 'unusable', cause: { code: 'tpm-size-zero', message } }];
  }
  if (id.form === 'tpm-key-material') {
    if (release.tpmIdForm === 'key-material') return [];
    const message = `cannot be used: it holds key material, which ${release.version} reads as an empty context.`;
    return [{ outcome: 'unusable', cause: { code: 'tpm-id-too-new', message } }];
  }
  // Key material that was cut short still reads as a context, an empty one.
  return id.contextBytes === 0 ? [invalidId('unusable', content)] : checkLegacyContext(id, content, release);
};
