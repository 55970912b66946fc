import { escapeControls, groupBy, plural } from '@parsec-conformance/support';
import {
  type CachedBuild,
  cacheFolder,
  inspectTools,
  installCommands,
  listCachedBuilds,
  type ToolReport,
} from '@parsec-conformance/targets';
import { print, printJson } from '../../output.js';
import { exitCodes } from '../../exit-codes.js';

function toolLine({ name, state, version, minimum, neededFor }: ToolReport): string {
  const found = state === 'too-old' ? `${version} < ${minimum}` : (version ?? '');
  return `  ${state.padEnd(10)} ${name.padEnd(17)} ${found.padEnd(16)} for ${neededFor}`;
}

/** Each edit of a client's folder leaves a build of the same name. */
function buildLines(builds: CachedBuild[]): string[] {
  return [...groupBy(builds, ({ name }) => name)].map(([name, same]) => {
    const megabytes = Math.ceil(same.reduce((sum, { bytes }) => sum + bytes, 0) / 1e6);
    return `  ${escapeControls(name)} (${same.length > 1 ? `${same.length} builds, ` : ''}${megabytes} MB)`;
  });
}

export async function doctor(options: { strict?: boolean; json?: boolean }): Promise<void> {
  const tools = await inspectTools();
  const wanted = tools.filter(({ state }) => state !== 'installed');
  const install = installCommands(wanted.map(({ id }) => id));
  const cache = { folder: cacheFolder(), builds: listCachedBuilds() };
  if (options.strict && wanted.length > 0) process.exitCode = exitCodes.notFine;
  if (options.json) return printJson({ node: process.versions.node, tools, install, cache });
  print(
    [
      `${plural(cache.builds.length, 'build')} cached in ${escapeControls(cache.folder)}`,
      ...buildLines(cache.builds),
      '',
      `Node ${process.versions.node} is all that the mock, the Node client and kim inspect, check and migrate need.`,
      '',
      ...tools.map(toolLine),
      '',
      ...(wanted.length === 0 ? ['Nothing is missing.'] : []),
      ...(install.length > 0 ? ['To get what is missing:', ...install.map((line) => `  ${line}`)] : []),
    ].join('\n'),
  );
}
