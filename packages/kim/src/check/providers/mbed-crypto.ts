import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { FormatError } from '../../format/byte-reader.js';
import { type KeyFileFacts, keyFileName } from '../../format/key-file.js';
import { idNumber } from '../../format/key-id.js';
import type { MappingContent } from '../../format/mapping.js';
import { isCipher, readsAlgorithm } from '../../format/psa-algorithms.js';
import type { Release } from '../../releases.js';
import type { KeyFile, KeyFiles } from '../../store/key-files.js';
import type { FindingCode } from '../remedies.js';
import type { Situation } from '../situation.js';
import { invalidId, type ProviderRule, type Verdict } from './verdict.js';

const firstVolatileId = 0x80000000;

/** The id that names the key's file if a big-endian host wrote it raw, where the files show that one did. */
export function bigEndianId(id: Uint8Array, keyFiles: KeyFiles): number | undefined {
  const [little, big] = [idNumber(id, 'little'), idNumber(id, 'big')];
  if (little === undefined || big === undefined) return undefined;
  return !keyFiles.names.has(keyFileName(little)) && keyFiles.names.has(keyFileName(big)) ? big : undefined;
}

/** The key id as the release reads it, if it can. */
export function keyIdFor(id: Uint8Array, { release, keyFiles, bigEndian }: Situation): number | undefined {
  if (release.idEncoding === 'u32') return idNumber(id);
  if (id.length !== 4) return undefined;
  return bigEndian ? idNumber(id, 'big') : (bigEndianId(id, keyFiles) ?? idNumber(id));
}

function judgeFacts(
  facts: KeyFileFacts,
  content: MappingContent,
  release: Release,
): [Exclude<Verdict['outcome'], 'unknown'>, FindingCode, string] | undefined {
  const { format, algorithm, measured, keyType } = facts;
  const readable = readsAlgorithm(release.keyFileFormat, algorithm);
  if (isCipher(algorithm)) {
    return [
      'provider-fails',
      'key-file-cipher',
      'has a cipher algorithm, which no release can read back from a key file.',
    ];
  }
  if (format === 'new' && release.keyFileFormat === 'old') {
    return [
      'provider-fails',
      'key-file-new-format',
      `has a key file in a format too new for ${release.version}.`,
    ];
  }
  if (format === 'old' && release.keyFileFormat === 'new') {
    const old = 'has a key file in the old format';
    if (!readable)
      return ['provider-fails', 'key-file-old-format', `${old}, which ${release.version} cannot load.`];
    // A key with no algorithm can only be exported, and the export bit is the same in both formats.
    const outcome = 'none' in content.attributes.key_policy.key_algorithm ? 'warning' : 'unusable';
    return [
      outcome,
      'key-file-old-format',
      `${old}, which ${release.version} loads with size 0 and the wrong usage.`,
    ];
  }
  if (!readable)
    return [
      'provider-fails',
      'key-file-corrupt',
      `has an algorithm in its key file that ${release.version} does not know.`,
    ];
  if (measured.bits === undefined || !measured.consistent) {
    // The old format is imported afresh at each load; the new one is not looked at until the key is used.
    const outcome = format === 'old' && measured.bits === undefined ? 'provider-fails' : 'unusable';
    return [outcome, 'key-file-corrupt', 'has damaged key material.'];
  }
  if (!isDeepStrictEqual(keyType, content.attributes.key_type)) {
    return ['unusable', 'key-file-mismatch', 'points at a key file that holds a key of another type.'];
  }
  return undefined;
}

function judgeKeyFile(file: KeyFile, content: MappingContent, { release, account }: Situation): Verdict[] {
  const location = file.path;
  if (file.content === undefined) account.requireDeniedToo(location, file.access, false);
  if (file.content === undefined || !account.may('read', file.access)) {
    const message = `will be erased: ${account.label} cannot read its key file, and takes it for missing.`;
    return [{ outcome: 'deleted', cause: { code: 'key-file-unreadable', message, location } }];
  }
  if (file.content instanceof FormatError) {
    const message = `has a key file that does not load: ${file.content.message}.`;
    return [{ outcome: 'provider-fails', cause: { code: 'key-file-corrupt', message, location } }];
  }
  const judged = judgeFacts(file.content, content, release);
  return judged ? [{ outcome: judged[0], cause: { code: judged[1], message: judged[2], location } }] : [];
}

export const judgeMbedCryptoKey: ProviderRule = ({ content }, situation) => {
  const { release, keyFiles } = situation;
  const id = keyIdFor(content.id, situation);
  if (id === undefined) return [invalidId('deleted', content)];
  const impossible = id === 0 || id >= firstVolatileId;
  const name = keyFileName(id);
  if (!impossible && keyFiles.names.has(name)) return judgeKeyFile(keyFiles.read(name), content, situation);

  const outcome = impossible ? release.impossibleKeyId : 'deleted';
  const effect = outcome === 'deleted' ? 'will be erased' : 'stops its provider';
  const otherOrder = idNumber(content.id, id === idNumber(content.id) ? 'big' : 'little') ?? id;
  const crossesOrder = situation.bigEndian || situation.from?.idEncoding !== release.idEncoding;
  if (crossesOrder && otherOrder !== id && keyFiles.names.has(keyFileName(otherOrder))) {
    const message = `${effect}: a big-endian host wrote its id as ${otherOrder}, and ${release.version} reads it as ${id}.`;
    const remedy = release.idEncoding === 'raw' ? 'Use a later release.' : undefined;
    return [{ outcome, cause: { code: 'id-byte-order', message, remedy } }];
  }
  if (impossible)
    return [{ outcome, cause: { code: 'id-invalid', message: `${effect}: no key can have its id, ${id}.` } }];
  const message = `${effect}: its key file is not in the working directory.`;
  return [{ outcome, cause: { code: 'key-file-missing', message, location: join(keyFiles.folder, name) } }];
};
