// The service answers from the attributes alone, so its answer can differ from what happens to the key.
import type { Handler } from '../handler.js';
import { notSupported, Refusal } from '../refusal.js';
import { textOf } from '../request/body.js';
import { fitsKeyType } from './algorithm.js';
import { type Attributes, checkCurve, checkRsaSize, readAttributes } from './attributes.js';

const generatedTypes = [
  'rsa_key_pair',
  'ecc_key_pair',
  'dh_key_pair',
  'raw_data',
  'aes',
  'camellia',
  'chacha20',
];
const importedTypes = [...generatedTypes, 'rsa_public_key', 'ecc_public_key', 'dh_public_key'];

function checkUse(attributes: Attributes): void {
  const { usage, algorithm, type } = attributes;
  if (!(usage.encrypt || usage.decrypt || usage.sign_message || usage.verify_message))
    notSupported('no usage flag allows encrypting, decrypting, signing or verifying');
  if (!fitsKeyType(algorithm, type)) notSupported(`the algorithm does not fit a key of type ${type}`);
  checkRsaSize(attributes);
}

function check(checkType: string, attributes: Attributes): void {
  const { type, bits, algorithm } = attributes;
  checkCurve(attributes);
  if (checkType === 'USE') return checkUse(attributes);
  if (checkType === 'DERIVE') notSupported('the service derives no keys');
  const isImport = checkType === 'IMPORT';
  if (!isImport || bits !== 0) checkRsaSize(attributes);
  if (!(isImport ? importedTypes : generatedTypes).includes(type))
    notSupported(`the service does not offer this for keys of type ${type}`);
  if (algorithm.category !== 'none') checkUse(attributes);
}

export const canDoCrypto: Handler = (body, { ownKeys }) => {
  ownKeys();
  try {
    check(textOf(body, 'check_type'), readAttributes(body));
    return {};
  } catch (error) {
    if (error instanceof Refusal) notSupported(error.message);
    throw error;
  }
};
