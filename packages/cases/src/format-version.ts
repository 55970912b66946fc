import { z } from 'zod';

/** Optional in every file that users write: a file without it is version 1. */
export const formatVersion = z
  .literal([1, '1'], 'this release reads format 1 only; upgrade parsec-conformance')
  .optional()
  .describe('The version of this file format.');
