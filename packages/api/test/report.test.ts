import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { expect, it } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { entryPoints, typesOf } from './entry-points.js';

const api = join(import.meta.dirname, '..');
let compilerState: CompilerState;

/** API Extractor's report of one import path, with every type that its exports refer to. */
function reportOf(name: string) {
  const folder = testFolder();
  const config = ExtractorConfig.prepare({
    configObjectFullPath: undefined,
    packageJsonFullPath: join(api, '../../package.json'),
    configObject: {
      projectFolder: api,
      mainEntryPointFilePath: typesOf(name),
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: { compilerOptions: { module: 'nodenext', types: ['node'], skipLibCheck: true } },
      },
      apiReport: {
        enabled: true,
        includeForgottenExports: true,
        reportFileName: name,
        reportFolder: folder,
        reportTempFolder: folder,
      },
    },
  });
  compilerState ??= CompilerState.create(config, { additionalEntryPoints: entryPoints.map(typesOf) });
  Extractor.invoke(config, {
    compilerState,
    localBuild: true,
    messageCallback: (one) => (one.handled = true),
  });
  const [, declarations] = /```ts\n([^]*)```/.exec(readFileSync(join(folder, `${name}.api.md`), 'utf8'));
  return `${declarations.replace(/^ *\/\/ (@public|\(undocumented\)|\(No @package).*\n/gm, '').trim()}\n`;
}

// After a change that was meant, `npx vitest run --update packages/api` rewrites the reports. Review their diff.
it.each(entryPoints)('parsec-conformance/%s has the declarations in its committed report', async (name) => {
  await expect(reportOf(name)).toMatchFileSnapshot(`../report/${name}.api.txt`);
});
