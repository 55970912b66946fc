// Builds what is run, straight from the source and with no type check: node scripts/bundle/index.js [PACKAGE_FOLDER]
// A package that has something to bundle describes it in bundle.config.js, as a list of Rolldown options.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { licenceNotices } from './licence-notices.js';

const packages = join(import.meta.dirname, '../../packages');

/** Chunks come and go with the source, and one that is left over would be packed. @param {string} folder */
function removeOldChunks(folder) {
  if (!existsSync(folder)) return;
  for (const name of readdirSync(folder)) if (name.endsWith('.cjs')) rmSync(join(folder, name));
}

/** @param {string} folder @returns {Promise<void>} */
async function bundlePackage(folder) {
  const config = join(folder, 'bundle.config.js');
  if (!existsSync(config)) return;
  const { build } = await import('rolldown');
  /** @type {import('rolldown').BuildOptions[]} */
  const bundles = (await import(pathToFileURL(config).href)).default;
  removeOldChunks(join(folder, 'dist'));
  for (const { output, plugins, ...input } of bundles) {
    await build({
      cwd: folder,
      platform: 'node',
      resolve: { conditionNames: ['@parsec-conformance/source', 'node', 'default'] },
      transform: { target: 'node20.19' },
      experimental: { attachDebugInfo: 'none' },
      checks: { pluginTimings: false },
      // An import that is not found would otherwise be a warning now, and a crash for a user.
      onLog: (level, log, report) => report(level === 'warn' ? 'error' : level, log),
      ...input,
      plugins: [plugins, licenceNotices()],
      output: { dir: 'dist', ...output },
    });
  }
}

const [chosen] = process.argv.slice(2);
const folders = chosen ? [resolve(chosen)] : readdirSync(packages).map((name) => join(packages, name));
await Promise.all(folders.map(bundlePackage));
