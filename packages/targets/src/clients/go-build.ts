import { join } from 'node:path';
import type { PrepareOptions } from '../adapter.js';
import { cachedBuild, withWorkFolder } from '../cache/index.js';
import { runTool, ToolError } from '../process/index.js';
import { requireTools, toolVersion } from '../tools/index.js';
import { UnavailableError } from '../unavailable.js';
import { digestOf, readTree, writeTree } from './file-tree.js';
import { goClientModule, goTooOldRemedy } from './go-project.js';
import { type AdapterProject, requireEndpointVariable } from './project.js';

const programName = 'parsec-adapter';

// Without cgo the program needs no C compiler. The rest would change the build but not its cache key.
export const goSettings = {
  CGO_ENABLED: '0',
  GOWORK: 'off',
  GOFLAGS: '-mod=mod -buildvcs=false',
  GOOS: '',
  GOARCH: '',
};

export function goRemedy(output: string): string {
  // Go compiles the adapter only after the client has compiled.
  if (/^# parsec-conformance\/adapter$/m.test(output)) {
    return `The client compiles, but lacks API that the adapter uses. ${goTooOldRemedy} If its API has changed, update packages/adapter-go.`;
  }
  return /GOPROXY=off|dial tcp|reading https?:/.test(output)
    ? "The first build needs a Go module proxy for the client's dependencies: check GOPROXY and the network."
    : 'Fix the errors above; `go build ./...` in a source folder shows those of the client.';
}

export async function fetchGoRelease(version: string, cwd: string, options: PrepareOptions): Promise<void> {
  const step = { ...options, doing: `Fetching parsec-client-go ${version}`, cwd, env: goSettings };
  try {
    await runTool('go', ['get', `${goClientModule}@${version}`], step);
  } catch (error) {
    if (!(error instanceof ToolError) || error.remedy !== undefined) throw error;
    const checkout = 'test a checkout with --client go@./parsec-client-go';
    throw error.output.includes('GOPROXY=off')
      ? new UnavailableError(`${goClientModule}@${version} cannot be fetched with GOPROXY=off.`, {
          remedy: `Run \`unset GOPROXY\`, or ${checkout}.`,
        })
      : new UnavailableError(error.message, { remedy: `Check the version and GOPROXY, or ${checkout}.` });
  }
  const list = ['list', '-m', '-f', '{{.Dir}}', goClientModule];
  const folder = await runTool('go', list, { ...step, progress: undefined });
  requireEndpointVariable(
    `parsec-client-go ${version}`,
    readTree(folder.trim()),
    /(?<!_test)\.go$/,
    goTooOldRemedy,
  );
}

/** Returns the path of the adapter's program, compiling it unless it is in the cache. */
export async function buildGoAdapter(project: AdapterProject, options: PrepareOptions): Promise<string> {
  await requireTools('The Go client', ['go']);
  const inputs = { compiler: await toolVersion('go'), goSettings, files: digestOf(project.files) };
  const entry = await cachedBuild({ name: `${project.name} adapter`, inputs }, options, (draft) =>
    withWorkFolder('go-adapters', options, async (work) => {
      writeTree(join(work, 'project'), project.files);
      const cwd = join(work, 'project/adapter');
      if (project.version !== undefined) await fetchGoRelease(project.version, cwd, options);
      const linkerFlags = `-X main.clientVersion=${project.version ?? 'source'}`;
      await runTool('go', ['build', '-ldflags', linkerFlags, '-o', join(draft, programName), '.'], {
        ...options,
        doing: `Building the adapter for ${project.name}`,
        cwd,
        env: goSettings,
        remedy: goRemedy,
      });
    }),
  );
  return join(entry, programName);
}
