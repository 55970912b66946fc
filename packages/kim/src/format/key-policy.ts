// An Mbed Crypto key has its policy twice: the service checks the mapping's, then Mbed TLS checks the key file's.
import type { Fields, KeyAttributes } from './attributes.js';
import { type KeyFileFacts, usageInNewFormat } from './key-file.js';
import { algorithmNumber, renumberAlgorithm, withoutLength } from './psa-algorithms.js';

type Policy = KeyAttributes['key_policy'];

// Releases disagree on whether they record the other flags in a key file.
const usageBits = {
  export: 0x0001,
  encrypt: 0x0100,
  decrypt: 0x0200,
  sign_hash: 0x1000,
  verify_hash: 0x2000,
  derive: 0x4000,
} as const;

/** The usage flags on which a mapping and its key file disagree. */
export function differingUsage(facts: KeyFileFacts, { key_usage_flags: flags }: Policy): string[] {
  const usage = usageInNewFormat(facts);
  const impliedBy: Record<string, boolean> = {
    sign_hash: flags.sign_message,
    verify_hash: flags.verify_message,
  };
  return Object.entries(usageBits)
    .filter(([flag, bit]) => {
      const inMapping = flags[flag as keyof typeof usageBits];
      return (usage & bit) === 0 ? inMapping : !inMapping && impliedBy[flag] !== true;
    })
    .map(([flag]) => flag);
}

const anyHash = 0xff;

/** How a key file's algorithm relates to its mapping's. `overlaps`: one of them allows any hash. */
export function compareAlgorithms(facts: KeyFileFacts, algorithm: Fields): 'same' | 'overlaps' | 'different' {
  const inMapping = algorithmNumber(algorithm);
  const inFile = [facts.algorithm, facts.secondAlgorithm].map((number) =>
    withoutLength(facts.format === 'old' ? (renumberAlgorithm(number) ?? number) : number),
  );
  if (inMapping === undefined || inFile[0] === inMapping) return 'same';
  if (inMapping === 0) return 'overlaps';
  if (inFile[1] === inMapping) return 'same';
  const overlaps = (number: number): boolean =>
    number >>> 8 === inMapping >>> 8 && [number, inMapping].some((one) => (one & 0xff) === anyHash);
  return inFile.some(overlaps) ? 'overlaps' : 'different';
}
