import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { testFolder } from '../../../test/helpers/cli.js';
import { renderHtml } from '../src/index.js';

/** Starts one Chromium for a suite. The page that `open` gives fails the test on any error, alert or request. */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
    browser = await chromium.launch({ executablePath, timeout: 120_000 });
  });
  afterAll(() => browser?.close());

  async function blank(options = {}) {
    const context = await browser.newContext({ offline: true, ...options });
    onTestFinished(() => context.close());
    return context.newPage();
  }

  async function open(results, query = '', options = {}) {
    const path = join(testFolder(), 'report.html');
    writeFileSync(path, renderHtml(results));
    const address = pathToFileURL(path).href;
    const page = await blank(options);
    const surprises = [];
    page.on('pageerror', (error) => surprises.push(error.message));
    page.on('console', (message) => message.type() === 'error' && surprises.push(message.text()));
    page.on('dialog', (dialog) => (surprises.push(dialog.message()), dialog.dismiss()));
    page.on('request', (request) => request.url().startsWith(address) || surprises.push(request.url()));
    onTestFinished(() => expect(surprises).toEqual([]));
    await page.goto(address + query);
    return { page, surprises };
  }

  return { blank, open };
}
