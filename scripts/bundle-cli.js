// Joins the definitions of the commands into one CommonJS file. Starting Node's ES module loader and reading ten
// modules through it would more than double the time of --help. What a command does stays a module, loaded on demand.
import { join, relative } from 'node:path';
import { build } from 'esbuild';

const dist = join(import.meta.dirname, '../packages/cli/dist');

await build({
  entryPoints: [join(dist, 'main.js')],
  outfile: join(dist, 'main.cjs'),
  bundle: true,
  format: 'cjs',
  platform: 'node',
  packages: 'external',
  define: { 'import.meta.dirname': '__dirname' },
  plugins: [
    {
      name: 'keep-actions-apart',
      setup(bundler) {
        bundler.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) =>
          kind === 'dynamic-import'
            ? { path: `./${relative(dist, join(resolveDir, path))}`, external: true }
            : undefined,
        );
      },
    },
  ],
});
