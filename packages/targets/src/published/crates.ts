import { makeScratchFolder } from '@parsec-conformance/support';
import semver from 'semver';
import type { PrepareOptions } from '../adapter.js';
import { runTool } from '../process/index.js';
import { UnavailableError } from '../unavailable.js';

export type LookUpOptions = Pick<PrepareOptions, 'progress' | 'signal'>;

/** The newest version that is not yanked, pre-release or not, of a crate or of one series such as `name@0.14`. */
async function newestVersion(spec: string, options: LookUpOptions): Promise<string> {
  // Inside a workspace, cargo would answer with the version that the workspace uses.
  const folder = makeScratchFolder();
  try {
    const text = await runTool('cargo', ['info', '--color', 'never', '--registry', 'crates-io', spec], {
      ...options,
      doing: `Looking up ${spec}`,
      cwd: folder.path,
      remedy: 'Check that cargo, 1.82 or later, can reach its registry.',
    });
    const [, chosen, latest] = /^version: (\S+)(?: \(latest ([^\s)]+))?/m.exec(text) ?? [];
    // Unasked, cargo prefers a version that the installed Rust can build, and names the latest beside it.
    const version = semver.valid(spec.includes('@') ? chosen : (latest ?? chosen));
    if (version === null) throw new UnavailableError(`cargo info ${spec} named no version.`);
    return version;
  } finally {
    folder.remove();
  }
}

const seriesOf = (version: string): string => `${semver.major(version)}.${semver.minor(version)}`;

/** The crate's newest release, if it is newer than all those listed. */
export async function newerRelease(
  crate: string,
  listed: readonly string[],
  options: LookUpOptions,
): Promise<string[]> {
  const newest = await newestVersion(crate, options);
  return listed.every((version) => semver.gt(newest, version)) ? [newest] : [];
}

/** The same, and the newest patch of each listed series, since a fix may be released for an old one. */
export async function newerReleasesAndPatches(
  crate: string,
  listed: readonly string[],
  options: LookUpOptions,
): Promise<string[]> {
  const found = new Set(await newerRelease(crate, listed, options));
  for (const series of new Set(listed.map(seriesOf))) {
    const members = listed.filter((version) => seriesOf(version) === series);
    for (const patch of await newerRelease(`${crate}@${series}`, members, options)) found.add(patch);
  }
  return semver.sort([...found]);
}
