export { type CachedBuild, cachedBuild, listCachedBuilds } from './builds.js';
export { cacheFolder } from './folder.js';
export { withWorkFolder } from './work-folder.js';
