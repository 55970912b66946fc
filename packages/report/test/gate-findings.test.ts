import { expect, it } from 'vitest';
import { sample, shardOf } from '../../results/test/samples.js';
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
