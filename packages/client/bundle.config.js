// Each module is compiled alone, so that nothing is inlined: people read these files, and tests plant bugs in them.
import { readdirSync } from 'node:fs';

const modules = readdirSync(new URL('src', import.meta.url)).map((name) => `src/${name}`);

export default [{ input: modules, external: (_, importer) => importer !== undefined }];
