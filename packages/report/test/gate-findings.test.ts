import { expect, it } from 'vitest';
import { kimCell, sample, shardOf } from '../../results/test/samples.js';
import {
  renderBadges,
  renderHtml,
  renderJunit,
  renderMarkdown,
  renderTerminal,
  summarise,
} from '../src/index.js';

const green = '#14713a';
const passing = sample({ node: '..' });
const badgeOf = (results) => renderBadges(results).get('node.svg');

it('the badge of a filtered run or a shard says so, and is not green', () => {
  const filtered = { ...passing, suite: { ...passing.suite, filter: { selected: 2, total: 9 } } };
  expect(badgeOf(passing)).toContain(green);
  expect(badgeOf(filtered)).toContain('>2/2 pass, filtered from 9<');
  for (const results of [filtered, shardOf(passing, 1, 2)]) expect(badgeOf(results)).not.toContain(green);
});

it('a crash outside a call shows in every report', () => {
  const crashed = { ...passing, clients: [{ ...passing.clients[0], crash: { message: 'SIGSEGV at exit' } }] };
  for (const render of [renderTerminal, renderHtml, renderMarkdown, renderJunit])
    expect(render(crashed)).toContain('SIGSEGV at exit');
  expect(summarise(crashed).state).toBe('failing');
  expect(badgeOf(crashed)).not.toContain(green);
});

it('the terminal and the page say which operation stood in for another', () => {
  const results = passing.results.map((one) => ({ ...one, substitutes: { PsaDestroyKey: 'PsaExportKey' } }));
  for (const render of [renderTerminal, renderHtml])
    expect(render({ ...passing, results })).toContain('Ran on PsaExportKey in place of PsaDestroyKey.');
});

it("the terminal has one line for all of a client's substitutes", () => {
  const results = passing.results.map((one, index) => ({
    ...one,
    substitutes: index % 2 ? { PsaDestroyKey: 'PsaExportKey' } : { ListKeys: 'Ping' },
  }));
  expect(renderTerminal({ ...passing, results }, { width: 200 }).match(/Ran on .*/g)).toEqual([
    'Ran on other operations in place of ListKeys, PsaDestroyKey.',
  ]);
});

it('a newly unsupported case that passes on a substitute is counted once', () => {
  const [first, ...rest] = passing.results;
  const lost = { ...first, substitutes: { ListKeys: 'Ping' }, listed: { as: 'supported' } };
  expect(renderTerminal({ ...passing, results: [lost, ...rest] })).toContain(
    `1 newly unsupported, ${rest.length} passed.`,
  );
});

it('the terminal starts with the reason when no client could run', () => {
  const clients = [{ id: 'node', state: 'unavailable', reason: 'It is not built.' }];
  expect(renderTerminal({ ...passing, clients, results: [] })).toMatch(
    /^Unavailable\n.*node\n.*It is not built/,
  );
});

it("the page does not pass a release's recorded outcome off as a prediction of kim check", () => {
  const cell = { ...kimCell('1.0.0', './parsec', 'deleted', 'loads'), baseline: '1.5.0' };
  const page = renderHtml({ ...passing, kimMatrix: { cells: [cell] } });
  expect(page).toMatch(/worse than under 1\.5\.0[^]*Recorded under 1\.5\.0/);
  expect(page).not.toContain('Predicted by kim check');
});
