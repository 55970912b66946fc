import type { Results } from '@parsec-conformance/results';
import { makeScratchFolder } from '@parsec-conformance/support';
import { beforeAll, describe, expect, it } from 'vitest';
import { readmeWithMatrix } from '../scripts/generate/pages.js';
import { cli } from './helpers/cli.js';
import { complaints, expectCommitted } from './helpers/generated.js';
import { coldBuildMs, lacks } from './helpers/needs.js';

describe.skipIf(lacks('cargo', 'cc'))('the default matrix', () => {
  let run: Awaited<ReturnType<typeof cli>>;
  let results: Results;
  beforeAll(async () => {
    const folder = makeScratchFolder();
    run = await cli(['run', '--json'], { cwd: folder.path });
    results = JSON.parse(String(run.stdout));
    return () => folder.remove();
  }, coldBuildMs);

  it('has only known failures', () => {
    expect(run.exitCode, String(run.stderr)).toBe(0);
  });

  it('fits its schema', () => {
    expect(complaints('results', [results])).toEqual([]);
  });

  it('is the one in the README', () => {
    expectCommitted(readmeWithMatrix(results));
  });

  it('shows the faults of each Rust release as failures', () => {
    const verdictsOf = (id: string) =>
      ['0.12.0', '0.13.0', '0.14.1', '0.15.0', '0.16.0'].map(
        (version) =>
          results.results.find((one) => one.client === `rust@${version}` && one.case === id)?.verdict,
      );
    for (const id of ['delivery/concurrent/reversed', 'auth/change/keeps-the-rest'])
      expect(verdictsOf(id)).toEqual(['pass', 'pass', 'pass', 'pass', 'pass']);
    expect(verdictsOf('discovery/opcodes/core')).toEqual(['pass', 'pass', 'pass', 'pass', 'pass']);
    expect(verdictsOf('discovery/opcodes/newer/32')).toEqual(['fail', 'fail', 'pass', 'pass', 'pass']);
    expect(verdictsOf('discovery/opcodes/newer/33')).toEqual(['fail', 'fail', 'fail', 'fail', 'fail']);
    expect(verdictsOf('headers/size/longer-by-4')).toEqual(['fail', 'fail', 'fail', 'fail', 'fail']);
  });
});
