// Versions as packagers print them: 1.3.0-4.fc40, 1.4.0~rc2-1.1, 1.0.0-0.1.rc2.fc36, 1.3.0-r0, parsec-service 1.5.0.

export interface ParsedVersion {
  /** Major, minor and patch. */
  readonly numbers: readonly number[];
  /** The upstream tag that the text names, such as `1.4.0-rc2`. It may not exist. */
  readonly tag: string;
  /** Whether it is built from a commit that may not be the tagged one. */
  readonly isSnapshot: boolean;
}

const versionText =
  /^(?:parsec(?:-service)?[-_ ])?(?:\d+:)?v?(\d{1,9})\.(\d{1,9})\.(\d{1,9})((?:[-+~^_]|rc)[\w.+~^-]*)?$/i;
// Fedora used to put a candidate in the release field, after "0.N.".
const prerelease = /^(?:[-~_]|-0\.\d+\.)?(rc|alpha|beta|pre|dev)\.?(\d*)/i;
const snapshot = /git|\^|-g[\da-f]{7}/i;

export function parseVersion(text: string): ParsedVersion | undefined {
  const [, major, minor, patch, suffix = ''] = versionText.exec(text.trim()) ?? [];
  if (major === undefined) return undefined;
  const numbers = [major, minor, patch].map(Number);
  const [, kind, count = ''] = prerelease.exec(suffix) ?? [];
  const tag = numbers.join('.') + (kind === undefined ? '' : `-${kind.toLowerCase()}${count}`);
  return { numbers, tag, isSnapshot: snapshot.test(suffix) };
}

export function isNewer(one: ParsedVersion, other: ParsedVersion): boolean {
  const differences = one.numbers.map((number, index) => number - (other.numbers[index] ?? 0));
  return (differences.find((difference) => difference !== 0) ?? 0) > 0;
}
