import { describe, expect, it } from 'vitest';
import { diffResults, hasRegressed } from '../src/index.js';
import { kimCell, sample, serviceMatrix } from './samples.js';

const moves = (changes) => changes.map(({ before, after }) => `${before}>${after}`);

describe('diffResults', () => {
  it('sorts every pair of verdicts', () => {
    const diff = diffResults(sample({ node: '....FFFF----EEEE' }), sample({ node: '.F-E'.repeat(4) }));
    expect(moves(diff.regressions)).toEqual(['pass>fail', 'pass>unsupported', 'pass>error']);
    expect(moves(diff.fixes)).toEqual(['fail>pass', 'unsupported>pass', 'error>pass']);
    expect(moves(diff.otherChanges)).toEqual([
      ...['fail>unsupported', 'fail>error'],
      ...['unsupported>fail', 'unsupported>error'],
      ...['error>fail', 'error>unsupported'],
    ]);
    expect(diff.comparisons).toBe(16);
  });

  it('does not excuse a lost pass because it is now listed', () => {
    const diff = diffResults(sample({ node: '.K' }), sample({ node: 'KF' }));
    expect(diff.regressions).toMatchObject([{ case: 'signing/case-0', level: 'required', after: 'fail' }]);
    expect(diff.otherChanges).toEqual([]);
  });

  it('counts a column that became unavailable as a regression, even one that passed nothing', () => {
    const before = sample({ node: '..', 'go@f0a77d2': '.F', 'rust@0.16.0': 'FF' });
    const lostGo = diffResults(before, sample({ node: '..', 'go@f0a77d2': null }));
    expect(moves(lostGo.regressions)).toEqual(['pass>unavailable']);
    const lostRust = diffResults(before, sample({ node: '..', 'rust@0.16.0': null }));
    expect([lostRust.regressions, hasRegressed(lostRust)]).toEqual([[], true]);
  });

  it('mentions a column that is still unavailable, without calling it a regression', () => {
    const run = sample({ node: '.', 'go@f0a77d2': null });
    const diff = diffResults(run, run);
    expect(diff.unavailable).toMatchObject([{ id: 'go@f0a77d2', ranBefore: false }]);
    expect(hasRegressed(diff)).toBe(false);
  });

  it('lists added and removed cases and clients, and the failures among the added', () => {
    const [short, long] = [sample({ node: '.', a: '.' }), sample({ node: '.F', b: 'E.' })];
    expect(diffResults(short, long)).toMatchObject({
      regressions: [],
      addedCases: ['signing/case-1'],
      addedClients: ['b'],
      removedClients: ['a'],
      addedFailures: [
        { client: 'node', case: 'signing/case-1', after: 'fail' },
        { client: 'b', case: 'signing/case-0', after: 'error' },
      ],
    });
    expect(diffResults(long, short).removedCases).toEqual(['signing/case-1']);
  });

  it.each([
    ['0.15.0', 'rust@0.15.0'],
    ['0.15.1', 'rust@0.15.0'],
    ['0.17.0-rc.1', 'rust@0.16.0'],
    [undefined, 'rust@0.16.0'],
  ])('compares a checkout that declares %s with %s', (version, expected) => {
    const before = sample({ node: '.', 'rust@0.16.0': '.', 'rust@0.9.0': '.', 'rust@0.15.0': '.' });
    const after = sample({ 'rust@./checkout': 'F' });
    after.clients[0].version = version;
    const diff = diffResults(before, after);
    expect(diff.compared).toEqual([{ before: expected, after: 'rust@./checkout' }]);
    expect(diff.regressions).toHaveLength(1);
  });

  it('compares nothing when no column is of the same client', () => {
    expect(
      diffResults(sample({ node: '.', 'go@f0a77d2': '.' }), sample({ 'rust@0.16.0': 'F' })).comparisons,
    ).toBe(0);
  });

  it('compares workflows against services, and sees a service go missing', () => {
    const run = (rows) => sample({ node: '' }, { serviceMatrix: serviceMatrix('node', rows) });
    const diff = diffResults(
      run({ '1.3.0': '..', '1.4.1': '.F', '1.5.0': '..' }),
      run({ '1.4.1': 'F.', '1.5.0': null }),
    );
    expect(diff.regressions.map((one) => `${one.case} ${one.service} ${one.after}`)).toEqual([
      'discover 1.4.1 fail',
      'discover 1.5.0 unavailable',
      'sign 1.5.0 unavailable',
    ]);
    expect(diff).toMatchObject({ fixes: [{ case: 'sign' }], removedServices: ['1.3.0'] });
  });

  it('counts a KIM prediction that stops holding as a regression', () => {
    const run = (...cells) => sample({}, { kimMatrix: { cells } });
    const before = run(kimCell('1.0.0', '1.5.0'), kimCell('1.1.0', '1.5.0'), kimCell('1.2.0', '1.5.0'));
    const diff = diffResults(
      before,
      run(kimCell('1.0.0', '1.5.0', 'deleted', 'loads'), kimCell('1.1.0', '1.5.0', 'hidden')),
    );
    expect(diff.kim).toMatchObject({
      regressions: [{ after: { observed: 'deleted' } }],
      otherChanges: [{ after: { observed: 'hidden' } }],
      removedCells: 1,
    });
    expect(hasRegressed(diff)).toBe(true);
  });
});
