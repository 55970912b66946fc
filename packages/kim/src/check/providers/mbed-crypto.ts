import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { FormatError } from '../../format/byte-reader.js';
import { type KeyFileFacts, keyFileName, lostByOldFormat } from '../../format/key-file.js';
import { idNumber } from '../../format/key-id.js';
import { compareAlgorithms, differingUsage } from '../../format/key-policy.js';
import type { MappingContent } from '../../format/mapping.js';
import { isCipher, isDeterministicEcdsa, readsAlgorithm } from '../../format/psa-algorithms.js';
import type { Release } from '../../releases.js';
import type { KeyFile, KeyFiles } from '../../store/key-files.js';
import type { FindingCause } from '../finding-collector.js';
import type { FindingCode } from '../remedies.js';
import type { Startup } from '../startup.js';
import { invalidId, type ProviderRule, type MappingEffect } from './rule.js';

const firstVolatileId = 0x80000000;

export const dependsOnWorkdir =
  'which folder the service runs in: if its key file is not there, the mapping is erased';

/** The id that names the key's file if a big-endian host wrote it raw, where the files show that one did. */
export function bigEndianId(id: Uint8Array, keyFiles: KeyFiles): number | undefined {
  const [little, big] = [idNumber(id, 'little'), idNumber(id, 'big')];
  if (little === undefined || big === undefined) return undefined;
  return !keyFiles.names.has(keyFileName(little)) && keyFiles.names.has(keyFileName(big)) ? big : undefined;
}

/** The key id as the release reads it, if it can. */
export function keyIdFor(id: Uint8Array, { release, keyFiles, bigEndian }: Startup): number | undefined {
  if (release.idEncoding === 'u32') return idNumber(id);
  if (id.length !== 4) return undefined;
  return bigEndian ? idNumber(id, 'big') : (bigEndianId(id, keyFiles) ?? idNumber(id));
}

interface KeyFileProblem extends FindingCause {
  readonly outcome: Exclude<MappingEffect['outcome'], 'unknown'>;
}

function stopsProvider(code: FindingCode, message: string): KeyFileProblem {
  return { outcome: 'provider-fails', code, message };
}

function checkFormat(
  { format, algorithm }: KeyFileFacts,
  { keyFileFormat, version }: Release,
): KeyFileProblem | undefined {
  const readable = readsAlgorithm(keyFileFormat, algorithm);
  if (isCipher(algorithm)) {
    const message = 'has a cipher algorithm, which no release can read back from a key file.';
    return stopsProvider('key-file-cipher', message);
  }
  if (format === keyFileFormat) {
    const message = `has an algorithm in its key file that ${version} does not know.`;
    return readable ? undefined : stopsProvider('key-file-corrupt', message);
  }
  if (format === 'new')
    return stopsProvider('key-file-new-format', `has a key file in a format too new for ${version}.`);
  const isOld = `has a key file in the old format, which ${version}`;
  if (!readable) return stopsProvider('key-file-old-format', `${isOld} cannot load.`);
  const message = `${isOld} loads with size 0, and cannot even export.`;
  return { outcome: 'unusable', code: 'key-file-old-format', message };
}

function checkMaterial(
  { format, measured, keyType }: KeyFileFacts,
  { attributes }: MappingContent,
): KeyFileProblem | undefined {
  if (measured.bits === undefined || !measured.consistent) {
    // The old format is imported afresh at each load; the new one is not looked at until the key is used.
    const outcome = format === 'old' && measured.bits === undefined ? 'provider-fails' : 'unusable';
    return { outcome, code: 'key-file-corrupt', message: 'has damaged key material.' };
  }
  if (!isDeepStrictEqual(keyType, attributes.key_type)) {
    const message = 'points at a key file that holds a key of another type.';
    return { outcome: 'unusable', code: 'key-file-mismatch', message };
  }
  // A mapping has the size that was asked for, which may be 0, and a key file rounds it to whole bytes.
  if (attributes.key_bits === 0 || Math.abs(attributes.key_bits - measured.bits) < 8) return undefined;
  const message = `has ${attributes.key_bits} bits, and points at a key file that holds a key of ${measured.bits}.`;
  return { outcome: 'risk', code: 'key-file-mismatch', message };
}

function checkPolicy(
  facts: KeyFileFacts,
  { attributes }: MappingContent,
  release: Release,
): KeyFileProblem | undefined {
  const lost = release.keyFileFormat === 'old' ? lostByOldFormat(facts, attributes.key_policy) : undefined;
  if (lost !== undefined) {
    const message = `cannot be used as its policy says: ${release.version} does not honour ${lost}.`;
    return { outcome: 'unusable', code: 'key-file-old-policy', message };
  }
  if (release.usesDeterministicEcdsa || !isDeterministicEcdsa(facts.algorithm)) return undefined;
  const message = `cannot sign or verify: ${release.version} misreads a deterministic ECDSA policy, and refuses every request.`;
  return { outcome: 'unusable', code: 'key-file-deterministic', message };
}

function checkPoliciesAgree(facts: KeyFileFacts, { attributes }: MappingContent): KeyFileProblem | undefined {
  const code = 'key-policy-mismatch';
  const algorithms = compareAlgorithms(facts, attributes.key_policy.key_algorithm);
  if (algorithms === 'different')
    return {
      outcome: 'unusable',
      code,
      message: 'has one algorithm in its mapping and another in its key file.',
    };
  const differences = [
    ...differingUsage(facts, attributes.key_policy),
    ...(algorithms === 'same' ? [] : ['the algorithm']),
  ];
  if (differences.length === 0) return undefined;
  return {
    outcome: 'risk',
    code,
    message: `has a mapping and a key file that disagree on ${differences.join(', ')}.`,
  };
}

function checkKeyFile(
  file: KeyFile,
  content: MappingContent,
  { release, account }: Startup,
): MappingEffect[] {
  const location = file.path;
  if (file.content === undefined) account.requireDeniedToo(location, file.access, false);
  if (file.content === undefined || !account.may('read', file.access)) {
    const message = `will be erased: ${account.label} cannot read its key file, and treats it as missing.`;
    return [{ outcome: 'deleted', cause: { code: 'key-file-unreadable', message, location } }];
  }
  if (file.content instanceof FormatError) {
    const message = `has a key file that does not load: ${file.content.message}.`;
    return [{ outcome: 'provider-fails', cause: { code: 'key-file-corrupt', message, location } }];
  }
  const problem =
    checkFormat(file.content, release) ??
    checkMaterial(file.content, content) ??
    checkPolicy(file.content, content, release) ??
    checkPoliciesAgree(file.content, content);
  if (problem) return [{ outcome: problem.outcome, cause: { ...problem, location } }];
  if (!account.doubtsReading(file.access)) return [];
  const message = `will be erased unless the service is root or in the group of its key file, which the store's owner cannot otherwise read.`;
  return [{ outcome: 'risk', cause: { code: 'key-file-unreadable', message, location } }];
}

export const checkMbedCryptoKey: ProviderRule = ({ content }, startup) => {
  const { release, keyFiles } = startup;
  const id = keyIdFor(content.id, startup);
  if (id === undefined) return [invalidId('deleted', content)];
  const impossible = id === 0 || id >= firstVolatileId;
  const name = keyFileName(id);
  if (!impossible && keyFiles.names.has(name)) return checkKeyFile(keyFiles.read(name), content, startup);

  const outcome = impossible ? release.impossibleKeyId : 'deleted';
  const effect = outcome === 'deleted' ? 'will be erased' : 'stops its provider';
  const otherOrder = idNumber(content.id, id === idNumber(content.id) ? 'big' : 'little') ?? id;
  const crossesOrder = startup.bigEndian || startup.from?.idEncoding !== release.idEncoding;
  if (crossesOrder && otherOrder !== id && keyFiles.names.has(keyFileName(otherOrder))) {
    const message = `${effect}: a big-endian host wrote its id as ${otherOrder}, and ${release.version} reads it as ${id}.`;
    const remedy = release.idEncoding === 'raw' ? 'Use a later release.' : undefined;
    return [{ outcome, cause: { code: 'id-byte-order', message, remedy } }];
  }
  if (impossible)
    return [{ outcome, cause: { code: 'id-invalid', message: `${effect}: no key can have its id, ${id}.` } }];
  if (startup.unknownWorkdir) return [{ outcome: 'unknown', dependsOn: dependsOnWorkdir }];
  const message = `${effect}: its key file is not in the working directory.`;
  return [{ outcome, cause: { code: 'key-file-missing', message, location: join(keyFiles.folder, name) } }];
};
