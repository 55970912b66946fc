import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { repository, testFolder } from '../../../../test/helpers/cli.js';

const urlOf = (name: string) => JSON.stringify(new URL(name, import.meta.url).href);

/** The id of a Node client whose methods are wrapped by `wrappers`, which is source text that may use `bugs`. */
export function wrappedClient(wrappers: string, isNarrow = true) {
  const folder = testFolder();
  const library = JSON.stringify(pathToFileURL(join(repository, 'packages/client/dist/index.js')).href);
  writeFileSync(join(folder, 'package.json'), '{ "name": "planted", "version": "0.1.0", "type": "module" }');
  writeFileSync(
    join(folder, 'index.js'),
    `import * as api from ${library};
    import { bugs } from ${urlOf('bugs.js')};
    import { plant } from ${urlOf('plant.js')};
    export * from ${library};
    plant(${wrappers}, ${isNarrow});`,
  );
  return `node@${folder}`;
}

export function clientWith(names: string[], isNarrow = true) {
  return wrappedClient(`Object.assign({}, ...${JSON.stringify(names)}.map((name) => bugs[name]))`, isNarrow);
}
