import { CodecError, formatPath } from '@parsec-conformance/codec';
import { UserError } from '@parsec-conformance/support';
import type { z } from 'zod';
import { readYamlFile, type YamlDocument } from './read.js';

type Path = readonly PropertyKey[];
type Locator = Pick<YamlDocument, 'locate'>;

/** An error that names the file, line and field. */
export function errorAt(document: Locator, path: Path, problem: string, remedy?: string): UserError {
  const field = path.length === 0 ? '' : `${formatPath(path)}: `;
  return new UserError(`${document.locate(path)}: ${field}${problem}.`, { remedy });
}

/** Runs `read`, and places a codec error that it throws under `path` in the document. */
export function withErrorLocation<T>(document: Locator, path: Path, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof CodecError ? errorAt(document, [...path, ...error.path], error.problem) : error;
  }
}

/** Of a union's branches, follows the one that got furthest: it is the one that the writer meant. */
function describeIssue(issues: readonly z.core.$ZodIssue[]): { path: Path; problem: string } {
  // A misspelt key also shows as a missing one, and the spelling is the better clue.
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0]!;
  if (issue.code === 'unrecognized_keys') {
    return { path: [...issue.path, ...issue.keys.slice(0, 1)], problem: 'no such field' };
  }
  const branches = issue.code === 'invalid_union' ? issue.errors.map(describeIssue) : [];
  const [furthest] = branches.sort((a, b) => b.path.length - a.path.length);
  if (furthest && (furthest.path.length > 0 || issue.message === 'Invalid input')) {
    return { path: [...issue.path, ...furthest.path], problem: furthest.problem };
  }
  const isMissing = issue.input === undefined && issue.code !== 'custom';
  return {
    path: issue.path,
    problem: isMissing ? 'is missing' : issue.message.replace(/^Invalid \w+: /, ''),
  };
}

export function validate<T>(document: YamlDocument, schema: z.ZodType<T>): T {
  const parsed = schema.safeParse(document.value, { reportInput: true });
  if (parsed.success) return parsed.data;
  const { path, problem } = describeIssue(parsed.error.issues);
  throw errorAt(document, path, problem);
}

/** Reads a file that holds exactly one document. */
export function readOneDocument<T>(path: string, schema: z.ZodType<T>): { value: T; document: YamlDocument } {
  const [document, second] = readYamlFile(path);
  if (!document) throw new UserError(`${path} is empty.`);
  if (second) throw errorAt(second, [], 'this file takes one YAML document, and here is a second');
  return { value: validate(document, schema), document };
}
