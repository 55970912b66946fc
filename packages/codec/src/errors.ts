/** A value that does not fit its message, or bytes that are not the message that they should be. */
export class CodecError extends Error {
  override readonly name = 'CodecError';
  /** The invalid field, from the body's root; empty when the whole input is. */
  readonly path: readonly (string | number)[];
  /** The message without the path. */
  readonly problem: string;

  constructor(problem: string, path: readonly (string | number)[] = []) {
    super(path.length === 0 ? problem : `${formatPath(path)}: ${problem}`);
    this.path = path;
    this.problem = problem;
  }
}

/** Writes `['keys', 0, 'name']` as `keys[0].name`. */
export function formatPath(path: readonly PropertyKey[]): string {
  return path
    .map((part, index) => (typeof part === 'number' ? `[${part}]` : `${index > 0 ? '.' : ''}${String(part)}`))
    .join('');
}
