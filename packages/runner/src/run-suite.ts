import { loadDefaultClients, loadSuite } from '@parsec-conformance/cases';
import { parseClientId, type PreparedClient } from '@parsec-conformance/targets';
import { decide } from './decision.js';
import { loadKnownFailures } from './known-failures/list.js';
import { listNotices, unmatchedPatterns } from './known-failures/review.js';
import { runMatrix } from './matrix.js';
import type { Run, RunOptions } from './run.js';

/** The part of `run` that is loaded while the first adapter starts. */
export async function runSuite(options: RunOptions, started: PreparedClient | undefined): Promise<Run> {
  const { clients = [], cases, knownFailuresFile } = options;
  const ids = clients.length > 0 ? clients : loadDefaultClients();
  const languages = ids.map((id) => parseClientId(id).language);
  const listNames = options.services?.length ? [...languages, 'workflows'] : languages;
  const knownFailures = loadKnownFailures(knownFailuresFile, listNames);
  const suite = loadSuite(options.suite, cases);
  const results = await runMatrix(
    {
      ...options,
      clients: ids,
      suite,
      narrowedBy: { cases: cases?.length ? [...cases] : undefined },
      knownFailures,
    },
    started,
  );
  const decision = decide(results, clients);
  return {
    results,
    obstacles: decision.obstacles,
    objections: [...decision.objections, ...unmatchedPatterns(knownFailures, results, suite)],
    notices: listNotices(knownFailures, results, suite),
  };
}
