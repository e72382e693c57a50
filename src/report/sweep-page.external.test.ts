import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchBrowser, openPage } from '../testing/browser.ts';
import { Workspace } from '../testing/rmark.ts';
import { ROOT } from '../testing/testdata.ts';

// Written by the first release with sweeps. It is never regenerated: every release has to open it.
const STORED = readFileSync(join(ROOT, 'testdata/sweep/schema-1.json'), 'utf8');

const here = new Workspace().write({ 'old.json': STORED });
let browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(async () => {
  await browser?.close();
  here.remove();
});

test('stored results become a page that shows figures, gaps and failures at any width', async () => {
  expect(here.rmark('merge old.json -o out').stdout).toContain('results.html');
  const { page, problems } = await openPage(browser, here.path('out/results.html'));
  expect(await page.textContent('h1')).toBe('Stored </script><b>results</b>');
  expect(await page.textContent('.notice.error')).toMatch(/broken\.c:1:.*3 other points/);

  const figure = page
    .locator('figure', { has: page.locator('h3', { hasText: /^=scale$/ }) })
    .first();
  expect(await figure.locator('svg').textContent()).toContain('basic (gaps: livelock)');
  await figure.locator('summary').click();
  const [first, second] = JSON.parse(STORED)
    .points.filter(({ kernel, at }) => kernel === '=scale' && at.interval === 4000)
    .map(({ measurement }) => 100 * measurement.rows.at(-1).reduction);
  // Of two samples, the standard error is half their difference, and t is 12.706.
  const [mean, margin] = [(first + second) / 2, (12.706 * Math.abs(first - second)) / 2];
  expect(await figure.locator('td').allInnerTexts()).toEqual(
    expect.arrayContaining(['2 of 2 livelock', `${mean.toFixed(1)}% ± ${margin.toFixed(1)}%`]),
  );

  const [download] = await Promise.all([
    page.waitForEvent('download'),
    figure.locator('button').click(),
  ]);
  expect(readFileSync(await download.path(), 'utf8')).toContain('<svg');
  for (const width of [1280, 360]) {
    await page.setViewportSize({ width, height: 800 });
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(width);
  }
  expect(problems).toEqual([]);
});
