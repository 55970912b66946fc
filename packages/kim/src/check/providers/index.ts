import type { ProviderType } from '../../identifiers.js';
import { judgeMbedCryptoKey } from './mbed-crypto.js';
import { judgePkcs11Key } from './pkcs11.js';
import { judgeTpmKey } from './tpm.js';
import { invalidId, type ProviderRule } from './verdict.js';

const judgeTrustedServiceKey: ProviderRule = ({ content }, { release }) => {
  if (content.id.length < 4) return [invalidId('deleted', content)];
  const dependsOn = 'whether the secure world still holds the key: if not, the mapping is erased';
  return release.trustedServicePrunes ? [{ outcome: 'unknown', dependsOn }] : [];
};

const judgeCryptoAuthLibKey: ProviderRule = (_subject, { release }) => {
  if (release.cryptoAuthLibMappings === 'unread') {
    const message = `will be hidden: the provider of ${release.version} keeps no keys.`;
    return [{ outcome: 'hidden', cause: { code: 'cryptoauthlib-unread', message } }];
  }
  const message =
    'will be erased, and its slot counted as free: this provider erases all its mappings at every start.';
  return [{ outcome: 'deleted', cause: { code: 'cryptoauthlib-erases', message } }];
};

export const providerRules: Readonly<Record<ProviderType, ProviderRule>> = {
  MbedCrypto: judgeMbedCryptoKey,
  Pkcs11: judgePkcs11Key,
  Tpm: judgeTpmKey,
  TrustedService: judgeTrustedServiceKey,
  CryptoAuthLib: judgeCryptoAuthLibKey,
};
