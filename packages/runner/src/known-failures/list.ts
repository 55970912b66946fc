import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { readYamlFile, validate, type YamlDocument } from '@parsec-conformance/cases';
import type { ClientEntry } from '@parsec-conformance/results';
import { shippedPath } from '@parsec-conformance/support';
import satisfies from 'semver/functions/satisfies.js';
import { firstReleaseCases } from './case-history.js';
import { anyFailure, format1Schema, format2Schema } from './schema.js';

export interface ClientScope {
  client?: string;
  versions?: string;
}

interface Entry extends ClientScope {
  /** `file:line` */
  origin: string;
  /** How many cases had shipped when its file was written. */
  shippedCases: number;
}

export type PatternsByPin = Record<string, string[]>;

export interface FailureEntry extends Entry {
  cause: string;
  cases?: PatternsByPin;
  workflows?: PatternsByPin;
  services?: string;
}

export interface UnsupportedEntry extends Entry {
  cases?: string[];
  operations?: string[];
}

/** Either format, read into the terms of format 2. */
export interface KnownFailures {
  failures: FailureEntry[];
  /** A client to which none of these applies may have any case unsupported. */
  unsupported: UnsupportedEntry[];
  /** False for our own lists, which cannot know whether a client supports a user's cases. */
  coversOwnCases: boolean;
  /** Absent for our own lists. */
  file?: string;
}

function readDocument(document: YamlDocument): Pick<KnownFailures, 'failures' | 'unsupported'> {
  const placed = <Item>(
    items: Item[] | null | undefined,
    field: string,
    shippedCases: number,
  ): (Item & Entry)[] =>
    (items ?? []).map((item, index) => ({ ...item, shippedCases, origin: document.locate([field, index]) }));

  if (String((document.value as { formatVersion?: unknown }).formatVersion) !== '2') {
    const failures = validate(document, format1Schema).failures?.map((entry) => ({
      ...entry,
      cases: entry.cases && { [anyFailure]: entry.cases },
      workflows: entry.workflows && { [anyFailure]: entry.workflows },
    }));
    return { failures: placed(failures, 'failures', firstReleaseCases), unsupported: [] };
  }
  const { failures, unsupported, shippedCases = Infinity } = validate(document, format2Schema);
  return {
    failures: placed(failures, 'failures', shippedCases),
    // The empty entry applies to every client, so that no version range can leave one unchecked.
    unsupported: placed([...(unsupported ?? []), {}], 'unsupported', shippedCases),
  };
}

export function knownFailuresIn(documents: readonly YamlDocument[], file?: string): KnownFailures {
  const lists = documents.map(readDocument);
  return {
    failures: lists.flatMap(({ failures }) => failures),
    unsupported: lists.flatMap(({ unsupported }) => unsupported),
    coversOwnCases: true,
    file,
  };
}

/**
 * The entries of a file; by default, those that ship with this package. Each of our files is named after a client's
 * language, or `workflows`, and a run that needs only some of them saves the time of parsing the rest.
 */
export function loadKnownFailures(file?: string, shippedNames?: readonly string[]): KnownFailures {
  if (file !== undefined) return knownFailuresIn(readYamlFile(file), file);
  const folder = shippedPath('suites', 'known-failures');
  const names = readdirSync(folder).filter(
    (name) => name.endsWith('.yaml') && (shippedNames?.includes(basename(name, '.yaml')) ?? true),
  );
  const { failures, unsupported } = knownFailuresIn(
    names.sort().flatMap((name) => readYamlFile(join(folder, name))),
  );
  return {
    failures,
    unsupported: unsupported.filter(({ client }) => client !== undefined),
    coversOwnCases: false,
  };
}

export function isInRange(version: string | undefined, versions: string | undefined): boolean {
  return (
    versions === undefined ||
    (version !== undefined && satisfies(version, versions, { includePrerelease: true }))
  );
}

export function appliesTo(entry: ClientScope, client: ClientEntry): boolean {
  return (
    (entry.client === undefined || entry.client === client.language) &&
    isInRange(client.version, entry.versions)
  );
}

/** The part of a list that applies to any of the clients. */
export function entriesFor(list: KnownFailures, clients: readonly ClientEntry[]): KnownFailures {
  const applies = (entry: ClientScope): boolean => clients.some((client) => appliesTo(entry, client));
  return { ...list, failures: list.failures.filter(applies), unsupported: list.unsupported.filter(applies) };
}
