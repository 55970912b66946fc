import type { ProviderType } from '../../identifiers.js';
import { checkMbedCryptoKey } from './mbed-crypto.js';
import { checkPkcs11Key } from './pkcs11.js';
import { checkTpmKey } from './tpm.js';
import { invalidId, type ProviderRule } from './rule.js';

const checkTrustedServiceKey: ProviderRule = ({ content }, { release }) => {
  if (content.id.length < 4) return [invalidId('deleted', content)];
  const dependsOn = 'whether the secure world still holds the key: if not, the mapping is erased';
  return release.trustedServicePrunes ? [{ outcome: 'unknown', dependsOn }] : [];
};

const checkCryptoAuthLibKey: ProviderRule = (_subject, { release }) => {
  if (release.cryptoAuthLibMappings === 'unread') {
    const message = `will be hidden: the provider of ${release.version} keeps no keys.`;
    return [{ outcome: 'hidden', cause: { code: 'cryptoauthlib-unread', message } }];
  }
  const message =
    'will be erased, and its slot counted as free: this provider erases all its mappings at every start.';
  return [{ outcome: 'deleted', cause: { code: 'cryptoauthlib-erases', message } }];
};

export const providerRules: Readonly<Record<ProviderType, ProviderRule>> = {
  MbedCrypto: checkMbedCryptoKey,
  Pkcs11: checkPkcs11Key,
  Tpm: checkTpmKey,
  TrustedService: checkTrustedServiceKey,
  CryptoAuthLib: checkCryptoAuthLibKey,
};
