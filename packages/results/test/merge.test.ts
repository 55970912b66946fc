import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { mergeResults } from '../src/index.js';
import { kimCell, sample, serviceMatrix, shardOf } from './samples.js';

const named = (parts) => parts.map((results, at) => ({ name: `file-${at + 1}`, results }));
const merge = (...parts) => mergeResults(named(parts));
const columns = { 'rust@0.9.0': 'K.-.F.E', 'rust@0.16.0': '...S..F' };
const whole = sample(columns);

describe('mergeResults', () => {
  it('gives back the whole run, however each client was split and in whatever order', () => {
    const split = (id, count) =>
      Array.from({ length: count }, (_, at) => shardOf(sample({ [id]: columns[id] }), at + 1, count));
    const counts = fc.integer({ min: 1, max: 9 });
    const parts = fc.tuple(counts, counts).chain(([first, second]) => {
      const all = [...split('rust@0.9.0', first), ...split('rust@0.16.0', second)];
      return fc.shuffledSubarray(all, { minLength: all.length });
    });
    fc.assert(
      fc.property(parts, (some) => void expect(merge(...some)).toEqual(whole)),
      { seed: 1 },
    );
  });

  it('joins service and KIM matrices, which have no cases', () => {
    const none = { suite: { name: '', digest: '' } };
    const services = (rows) =>
      sample({ 'rust@0.16.0': '' }, { ...none, serviceMatrix: serviceMatrix('rust@0.16.0', rows) });
    const kim = (cell) => sample({}, { ...none, kimMatrix: { cells: [cell] } });
    const cells = [kimCell('1.0.0', '1.5.0'), kimCell('0.6.0', '1.5.0', 'deleted')];
    expect(
      merge(kim(cells[0]), services({ '1.5.0': '.F' }), whole, services({ '1.4.1': '..' }), kim(cells[1])),
    ).toMatchObject({
      suite: whole.suite,
      results: whole.results,
      serviceMatrix: { services: [{ id: '1.4.1' }, { id: '1.5.0' }], results: { length: 4 } },
      kimMatrix: { cells },
    });
  });

  it('takes a service matrix that every shard repeats once', () => {
    const run = { ...whole, serviceMatrix: serviceMatrix('rust@0.16.0', { '1.5.0': '.K' }) };
    expect(merge(shardOf(run, 1, 2), shardOf(run, 2, 2))).toEqual(run);
  });

  it('makes a client unavailable if one shard could not run it', () => {
    const broken = sample({ 'rust@0.9.0': null, 'rust@0.16.0': columns['rust@0.16.0'] });
    expect(merge(shardOf(whole, 1, 2), shardOf(broken, 2, 2))).toEqual(broken);
  });

  it('shows an expected client that left no file as unavailable', () => {
    const { clients } = mergeResults(named([whole, sample({ node: '.......' })]), ['node', 'go@f0a77d2']);
    expect(clients.map(({ id, state }) => `${id} ${state}`)).toEqual([
      'node ran',
      'go@f0a77d2 unavailable',
      'rust@0.9.0 ran',
      'rust@0.16.0 ran',
    ]);
  });

  const [first, second] = [shardOf(whole, 1, 2), shardOf(whole, 2, 2)];
  const withServices = (marks) =>
    sample({ node: '' }, { serviceMatrix: serviceMatrix('node', { '1.5.0': marks }) });
  const withKim = (fate) => sample({}, { kimMatrix: { cells: [kimCell('1.0.0', '1.5.0', fate)] } });
  const asVersion = (part, version) => ({
    ...part,
    clients: part.clients.map((client) => ({ ...client, version })),
  });

  it.each([
    ['2 shards are missing for rust@0.9.0: 1/3, 3/3', [shardOf(whole, 2, 3)]],
    ['999999999 shards are missing', [shardOf(whole, 1, 1e9)]],
    ['1 shard is missing for node: 2/2', [first, second, shardOf(sample({ node: '.......' }), 1, 2)]],
    ['file-1 and file-3 both have shard 1/2', [first, second, first]],
    ['file-1 and file-2 both have the whole suite', [whole, whole]],
    ['split in two ways', [first, shardOf(whole, 2, 3)]],
    ['different suites', [first, { ...second, suite: { name: 'default', digest: 'other' } }]],
    ['different runtimes', [first, { ...second, runtime: 'container' }]],
    ['different versions of the tool', [first, { ...second, toolVersion: '9.0.0' }]],
    ['the library and version of rust@0.9.0', [asVersion(first, '1.0.0'), asVersion(second, '1.0.1')]],
    ['two results for rust@0.9.0', [first, { ...first, shard: second.shard }]],
    ['no result for node on signing/case-1', [whole, sample({ node: '.' })]],
    ['no result for node on signing/case-0', [whole, withServices('..')]],
    ['disagree on sign for node with service 1.5.0', [withServices('..'), withServices('.F')]],
    ['disagree on the KIM cell', [withKim('loads'), withKim('deleted')]],
  ])('refuses: %s', (message, parts) => {
    expect(() => merge(...parts)).toThrow(message);
  });
});
