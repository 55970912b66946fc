// Rewrites every generated file. The README's matrix comes from a real run of the default clients.
import { run } from '@parsec-conformance/runner';
import { shippedPath, writeFileAtomically } from '@parsec-conformance/support';
import { caseHistoryFile } from './case-history.js';
import { limitsPage, readmeWithMatrix } from './pages.js';
import { schemaFiles } from './schemas.js';

// The README leaves the Go column out, so the client is not fetched.
process.env['GOPROXY'] = 'off';
const { results } = await run({ progress: console.error });
const files = {
  ...caseHistoryFile(),
  ...(await schemaFiles()),
  ...limitsPage(),
  ...readmeWithMatrix(results),
};
for (const [path, content] of Object.entries(files)) writeFileAtomically(shippedPath(path), content);
console.log(`Wrote ${Object.keys(files).join(', ')}.`);
