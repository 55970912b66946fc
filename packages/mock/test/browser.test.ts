import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { execa } from 'execa';
import { chromium } from 'playwright-core';
import { expect, it, onTestFinished } from 'vitest';
import { lacks } from '../../../test/helpers/needs.js';
import { inline, ping } from './helpers/frames.js';
import { started } from './helpers/program.js';

it.skipIf(lacks('chromium'))(
  'a page in a real browser can neither drive the control API nor read it',
  async () => {
    const mock = await started({ tests: inline({ ping }), mode: 'remote_control', control: 0 });
    mock.select('ping');
    const reset = `${mock.controlAddress}/v1/reset`;
    const form = `<form method=post enctype=text/plain action="${reset}"><button>Send</button></form>`;
    const site = createServer((_, response) => response.setHeader('Content-Type', 'text/html').end(form));
    await once(site.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void site.close());
    const browser = await chromium.launch({
      executablePath: (await execa('sh', ['-c', 'command -v chromium'])).stdout,
    });
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${(site.address() as AddressInfo).port}`);

    const outcomes = await page.evaluate(async (url) => {
      const attempts = [
        fetch(url, { method: 'POST', mode: 'no-cors' }),
        fetch(url, { method: 'POST', mode: 'no-cors', referrerPolicy: 'no-referrer' }),
        fetch(url, { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: '{}' }),
        fetch(url.replace('reset', 'requests')),
      ];
      return (await Promise.allSettled(attempts)).map(({ status }) => status);
    }, reset);
    const [submitted] = await Promise.all([
      page.waitForResponse((one) => one.request().isNavigationRequest()),
      page.click('button'),
    ]);

    // The first two did reach the mock, or this would prove nothing.
    expect(outcomes).toEqual(['fulfilled', 'fulfilled', 'rejected', 'rejected']);
    expect(submitted.status()).toBe(403);
    expect(mock.activeTests).toHaveLength(1);
  },
);
