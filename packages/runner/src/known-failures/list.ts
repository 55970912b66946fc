import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { formatVersion, readYamlFile, validate } from 'parsec-conformance/cases';
import type { ClientEntry } from 'parsec-conformance/results';
import { shippedPath } from 'parsec-conformance/support';
import satisfies from 'semver/functions/satisfies.js';
import validRange from 'semver/ranges/valid.js';
import { z } from 'zod';

const range = z
  .string('expected a version range, in quotes')
  .refine((text) => validRange(text) !== null, 'expected a version range, such as ">=0.12.0 <0.14.0"');

const entrySchema = z
  .strictObject({
    cause: z.string().trim().min(1).describe('What the client does wrong.'),
    client: z.enum(['rust', 'go', 'node', 'exec']).optional().describe('By default, any client.'),
    versions: range.optional().describe('By default, every version.'),
    cases: z.array(z.string()).optional().describe('Ids, starts of ids, or globs.'),
    workflows: z.array(z.string()).optional().describe('The same, for workflows against real services.'),
    services: range.optional().describe('The service releases on which the workflows fail.'),
  })
  .refine(({ cases, workflows }) => cases ?? workflows, 'expected cases or workflows');

export const knownFailuresSchema = z.strictObject({
  formatVersion,
  failures: z.array(entrySchema).nullish(),
});

export interface KnownFailure extends z.infer<typeof entrySchema> {
  /** `file:line` */
  origin: string;
}

function readList(file: string): KnownFailure[] {
  return readYamlFile(file).flatMap((document) =>
    (validate(document, knownFailuresSchema).failures ?? []).map((entry, index) => ({
      ...entry,
      origin: document.locate(['failures', index]),
    })),
  );
}

/** The entries of a file; by default, those that ship with this package. */
export function loadKnownFailures(file?: string): KnownFailure[] {
  if (file !== undefined) return readList(file);
  const folder = shippedPath('suites', 'known-failures');
  const names = existsSync(folder) ? readdirSync(folder).filter((name) => name.endsWith('.yaml')) : [];
  return names.sort().flatMap((name) => readList(join(folder, name)));
}

export function isInRange(version: string | undefined, versions: string | undefined): boolean {
  return (
    versions === undefined ||
    (version !== undefined && satisfies(version, versions, { includePrerelease: true }))
  );
}

export function appliesTo(entry: Pick<KnownFailure, 'client' | 'versions'>, client: ClientEntry): boolean {
  return (
    (entry.client === undefined || entry.client === client.language) &&
    isInRange(client.version, entry.versions)
  );
}
