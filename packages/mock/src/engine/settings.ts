import { type LocatedSuite, type MockSuite } from '@parsec-conformance/cases';
import { UserError } from '@parsec-conformance/support';
import type { TestRegistry } from './test-registry.js';
import type { MatchMode } from './test-set.js';

export type MockMode = MockSuite['mode'];

/** How to serve, from a suite and the options that override it. Every name in it exists. */
export interface MockSettings {
  mode: MockMode;
  /** Unless it is given, test files match by bytes and cases by meaning. */
  match?: MatchMode;
  /** Unless they are given, every test is served. */
  tests?: readonly string[];
  groups: ReadonlyMap<string, readonly string[]>;
  defaultResponse?: string;
}

type Name = string | number;

export function resolveSettings({ suite, document }: LocatedSuite, registry: TestRegistry): MockSettings {
  const errorAt = (path: PropertyKey[], message: string, remedy?: string): UserError =>
    new UserError(`${document.locate(['testsuite', ...path])}: ${message}`, { remedy });
  function known(name: Name, ...path: PropertyKey[]): string {
    try {
      return registry.find(String(name)).name;
    } catch (error) {
      throw error instanceof UserError ? errorAt(path, error.message, error.remedy) : error;
    }
  }

  const groups = new Map<string, string[]>();
  for (const [at, group] of (suite.groups ?? []).entries()) {
    const name = String(group.name).normalize();
    if (groups.has(name)) throw errorAt(['groups', at, 'name'], `Two groups are named "${name}".`);
    groups.set(
      name,
      group.tests.map((test, index) => known(test, 'groups', at, 'tests', index)),
    );
  }
  const fallback = suite.default_response ?? undefined;
  const defaultResponse = fallback === undefined ? undefined : known(fallback, 'default_response');
  if (defaultResponse !== undefined && registry.find(defaultResponse).exchanges.length === 0) {
    throw errorAt(['default_response'], `The case "${defaultResponse}" has no response.`);
  }
  const tests = suite.tests?.map((test, index) => known(test, 'tests', index));
  return { mode: suite.mode, match: suite.match, tests, groups, defaultResponse };
}

/** The names that a mode serves before anything is selected, as sets that follow one another. */
export function initialSets(
  { mode, tests, groups }: MockSettings,
  all: readonly string[],
): (readonly string[])[] {
  if (mode === 'remote_control') return [];
  const grouped = [...groups.values()];
  const listed = tests ?? (grouped.length > 0 ? [] : all);
  if (mode === 'hashbag') return [[...listed, ...grouped.flat()]];
  return [...listed.map((name) => [name]), ...grouped];
}
