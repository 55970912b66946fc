import axe from 'axe-core';
import { describe, expect, it } from 'vitest';
import { lacks } from '../../../test/helpers/needs.js';
import { kimCell, sample, serviceMatrix } from '../../results/test/samples.js';
import { renderBadges, renderJunit } from '../src/index.js';
import { useBrowser } from './browser.js';
import { hostileResults } from './hostile.js';

const header = '10'.repeat(36);
const request = (hash, session) => ({
  header: { session },
  body: { key_name: 'k', alg: { hash_alg: hash } },
});

function everything() {
  const results = sample(
    { 'rust@0.15.0': '.K-.K.', 'rust@0.16.0': '..-FKS', 'go@f0a77d2': null, 'exec:my adapter': '.....E' },
    {
      serviceMatrix: serviceMatrix('rust@0.16.0', { '1.4.1': null, '1.5.0': '.F' }),
      kimMatrix: {
        cells: [
          kimCell('1.0.0', '1.5.0'),
          kimCell('0.6.0', '1.5.0', 'deleted'),
          kimCell('0.6.0', '1.0.0', 'hidden', 'loads'),
        ],
      },
    },
  );
  results.cases[3].book = 'operations/ping.md#contract';
  results.results.find(({ verdict, knownFailure }) => verdict === 'fail' && !knownFailure).evidence = {
    differences: [{ path: 'body.alg.hash_alg', expected: 'SHA_256', actual: 'SHA_384' }],
    expected: { request: request('SHA_256', 0), requestHex: `${header}0a016b1807aabb`, outcome: 'success' },
    actual: { request: request('SHA_384', 9), requestHex: `${header}0a016b180809aabb`, outcome: 'an error' },
    responseHex: header,
    output: 'thread panicked',
  };
  return results;
}

const failingCell = '?case=wire/case-3&cell=rust@0.16.0';
const shownCases = (page) =>
  page
    .locator('#case-table [data-row]:visible')
    .evaluateAll((rows) => rows.map((row) => row.dataset.row.at(-1)).join(''));
const focused = (page) =>
  page.evaluate(
    () => `${document.activeElement.closest('tr')?.dataset.row} ${document.activeElement.ariaLabel}`,
  );

describe.skipIf(lacks('chromium'))('in Chromium', () => {
  const { open, blank } = useBrowser();

  it('sums up each topic, and opens it to cases that differ by more than colour', async () => {
    const { page } = await open(everything());
    const wire = page.locator('[data-group=wire]');
    expect(await wire.locator('.count').allTextContents()).toEqual(['2/3', '1/3', '2/3']);
    expect(await shownCases(page)).toBe('');
    await wire.getByRole('button', { name: 'wire' }).click();
    expect(await shownCases(page)).toBe('345');
    await page.getByRole('button', { name: 'Open all' }).click();
    const rows = await page
      .locator('#case-table [data-row]')
      .evaluateAll((all) =>
        all.map((row) => [...row.querySelectorAll('td')].map((cell) => cell.innerText).join(' ')),
      );
    expect(rows).toEqual(['✓ ✓ n/a ✓', '△ ✓ n/a ✓', '– – n/a ✓', '✓ ✗ n/a ✓', '△ △ n/a ✓', '✓ ? n/a !']);
    await page.getByRole('button', { name: 'Close all' }).click();
    expect(await shownCases(page)).toBe('');
  });

  it('filters by result, level, client and words', async () => {
    const { page } = await open(everything());
    const address = page.url();
    for (const [query, cases] of Object.entries({
      'show=failing': '134',
      'show=fail': '3',
      'show=differs': '12345',
      'show=failing&client=rust@0.15.0': '14',
      'level=recommended&open=signing&open=wire': '25',
      'q=RULE+5.': '5',
      'q=sha_384': '3',
      'q=opcode+32+wire': '4',
      'q=nothing+like+it': '',
      'show=nonsense': '012345',
      'client=nobody&open=wire&case=none': '345',
    })) {
      await page.goto(`${address}?${query}`);
      expect(await shownCases(page), query).toBe(cases);
    }
  });

  it('keeps what the reader chose in the address, across a reload', async () => {
    const { page } = await open(everything());
    await page.getByLabel('Result', { exact: true }).selectOption('Known failure');
    await page.getByLabel('Search').fill('title');
    await page.getByLabel('Client', { exact: true }).selectOption('rust@0.15.0');
    await page.getByRole('button', { name: 'signing' }).click();
    await page.reload();
    expect(await shownCases(page)).toBe('4');
    expect(await page.getByLabel('Search').inputValue()).toBe('title');
    expect(await page.locator('#case-table [data-column]:visible').count()).toBe(1);
    expect(await page.getByRole('status').textContent()).toContain('2 of 6 cases');
    await page.getByRole('button', { name: 'Clear' }).click();
    expect(new URL(page.url()).search).toBe('');
  });

  it('opens a cell to the rule, the marked fields and bytes, and the command', async () => {
    const { page } = await open(everything(), failingCell);
    const dialog = page.getByRole('dialog', { name: 'Title 3' });
    expect(await dialog.locator('.rule').textContent()).toBe('Rule 3.');
    expect(await dialog.getByRole('link').getAttribute('href')).toMatch(
      /^https:.*\/operations\/ping.html#contract$/,
    );
    // The session differs too, but the judge allowed that.
    expect((await dialog.locator('mark').allTextContents()).map((text) => text.trim())).toEqual([
      ...['hash_alg: "SHA_256"', 'hash_alg: "SHA_384"'],
      ...['07', '08', '09'],
    ]);
    await dialog.getByRole('button', { name: 'exec:my adapter: pass' }).click();
    expect(await dialog.locator('mark').count()).toBe(0);
    expect(await dialog.locator('code').allTextContents()).toEqual([
      "parsec-conformance run --client 'exec:my adapter' --case wire/case-3",
      "parsec-conformance explain wire/case-3 --client 'exec:my adapter'",
    ]);
  });

  it('folds new failures that are alike, and still links to each', async () => {
    const { page } = await open(sample({ node: 'F'.repeat(9) }));
    await page.getByText('8 more like it').click();
    expect(await page.locator('.notice a:visible').count()).toBe(9);
    await page.getByRole('link', { name: 'wire/case-8' }).click();
    expect(await page.locator('#dialog-title').textContent()).toBe('Title 8');
  });

  it('works by keyboard alone, and Back closes a cell', async () => {
    const { page } = await open(everything());
    await page.getByRole('button', { name: 'wire' }).focus();
    for (const key of ['Enter', 'ArrowDown', 'ArrowRight', 'ArrowRight', 'ArrowLeft'])
      await page.keyboard.press(key);
    expect(await focused(page)).toBe('wire/case-3 new failure');
    await page.keyboard.press('Enter');
    expect(new URL(page.url()).searchParams.get('cell')).toBe('rust@0.16.0');
    await page.keyboard.press('Escape');
    await page.waitForFunction(() => !location.search.includes('cell'));
    for (const key of ['ArrowDown', 'Enter']) await page.keyboard.press(key);
    expect(await page.getByRole('dialog').textContent()).toContain('Listed cause: Opcode 32 is unknown');
    await page.goBack();
    await page.getByRole('dialog').waitFor({ state: 'hidden' });
    expect(await focused(page)).toBe('wire/case-4 known failure');
  });

  it('says what a version fixed and regressed, and shows the service and KIM matrices', async () => {
    const { page } = await open(everything());
    const versions = page.getByRole('region', { name: 'Versions' });
    expect(await versions.locator('summary').allTextContents()).toEqual([
      '✓ Fixed: 1 case',
      '✗ Regressed: 1 case',
    ]);
    await page.getByRole('link', { name: 'sign on service 1.5.0' }).click();
    expect(await page.locator('dialog code:visible').allTextContents()).toEqual([
      'parsec-conformance run --client rust@0.16.0 --service 1.5.0',
    ]);
    await page.getByRole('button', { name: 'Close', exact: true }).click();
    await page.getByRole('button', { name: 'hidden, not as predicted' }).click();
    expect(await page.locator('dialog pre').allTextContents()).toEqual(['loads', 'hidden']);
  });

  it('takes a source folder for the successor of the client that it declares itself to be', async () => {
    const { page } = await open(sample({ 'node@./mine': 'F', node: '.' }, { runtime: 'container' }));
    await page.getByText('Regressed: 1 case').click();
    await page.getByRole('region', { name: 'Versions' }).getByRole('link').click();
    expect(await page.locator('#run-command code').textContent()).toBe(
      'parsec-conformance run --client node@./mine --case signing/case-0 --runtime container',
    );
  });

  it.each([
    ['light', 1280],
    ['dark', 360],
  ])('meets axe-core in %s at %i pixels, and never scrolls sideways', async (colorScheme, width) => {
    const { page } = await open(everything(), '?open=signing&open=wire&open=service+1.5.0', {
      colorScheme,
      viewport: { width, height: 900 },
    });
    await page.evaluate(axe.source);
    const violations = () =>
      page.evaluate(async () =>
        (await window.axe.run({ preload: false })).violations.flatMap(({ id, nodes }) =>
          nodes.map(({ html }) => `${id}: ${html}`),
        ),
      );
    await page.locator('details').evaluateAll((all) => all.forEach((details) => (details.open = true)));
    expect(await violations()).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    await page.locator('#case-table button.fail').click();
    expect(await violations()).toEqual([]);
    expect(await page.getByRole('dialog').evaluate((dialog) => dialog.scrollWidth - dialog.clientWidth)).toBe(
      0,
    );
  });

  it('keeps hostile text as text, in every cell and behind every link', async () => {
    const { page } = await open(hostileResults());
    const opened = await page.evaluate(() =>
      [...document.querySelectorAll('[data-outcome], a.id')].map((opener) => {
        opener.click();
        const dialog = document.querySelector('dialog');
        const seen = dialog.open && dialog.textContent.includes('<img src=x onerror=alert(1)>');
        const injected = document.querySelectorAll('img, a[href^=javascript]').length;
        dialog.close();
        return seen && injected === 0;
      }),
    );
    expect(opened).toEqual(Array(10).fill(true));
    expect(await page.locator('script').count()).toBe(1);
    expect(await page.content()).not.toMatch(/[\u202e\uffff]/);
  });

  it('would run no script that did get into the page', async () => {
    const { page, surprises } = await open(sample({ node: '.' }));
    await expect(page.addScriptTag({ content: 'window.ran = true' })).rejects.toThrow(
      /Trusted|Content Security/,
    );
    expect(await page.evaluate(() => window.ran)).toBeUndefined();
    await expect.poll(() => surprises.splice(0).length).toBeGreaterThan(0);
  });

  it('parses the JUnit file and the badges as XML, with nothing added by hostile text', async () => {
    const page = await blank();
    const elementsOf = (xml) =>
      page.evaluate((text) => {
        const all = new DOMParser().parseFromString(text, 'application/xml').querySelectorAll('*');
        return [...new Set([...all].map(({ localName }) => localName))].sort().join(' ');
      }, xml);
    expect(await elementsOf(renderJunit(hostileResults()))).toBe(
      'error failure skipped testcase testsuite testsuites',
    );
    const badges = await Promise.all([...renderBadges(hostileResults()).values()].map(elementsOf));
    expect(badges).toEqual(Array(3).fill('clipPath g rect svg text title'));
  });
});
