import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { launchBrowser, openPage } from '../testing/browser.ts';
import { longProgram } from '../testing/long-program.ts';
import { ROOT } from '../testing/testdata.ts';

const COMMENT = '/* </script><script>alert(1)</script> <img src="http://localhost/x"> <!-- &lt; */';
const KERNEL = '<img src=x>&"k.c';
const FILES = {
  [KERNEL]: `${COMMENT}
void saxpy(int n, float a, const float *x, float *y) {
  for (int i = 0; i < n; i++)
    y[i] = a * x[i] + y[i]; // </script></template></svg>
}
`,
  'other.c':
    'static int next(int v) {\n  return v * 77;\n}\nint twice(int v) {\n  return next(v) + 5;\n}\n',
  // The full size is slow to compile: LONG_PAGE=2000 asks for it.
  'long.c': longProgram(Number(process.env.LONG_PAGE ?? 250)),
};
const ARGUMENTS = 'n=4096 a=2.5 x=random:4096 y=random:4096'
  .split(' ')
  .flatMap((each) => ['--arg', each]);

let browser, cwd, opened;

beforeAll(async () => {
  execFileSync(process.execPath, [join(ROOT, 'scripts/build.js')]);
  cwd = mkdtempSync(join(tmpdir(), 'rmark-pages-'));
  for (const [name, text] of Object.entries(FILES)) writeFileSync(join(cwd, name), text);
  browser = await launchBrowser();
});
afterAll(async () => {
  await browser?.close();
  rmSync(cwd, { recursive: true });
});
afterEach(async () => {
  const { page, problems } = opened;
  await page.close();
  expect(problems).toEqual([]);
});

function writePage(name, ...words) {
  const argv = [join(ROOT, 'bin/rmark.js'), ...words, '--html', name];
  const { stderr } = spawnSync(process.execPath, argv, {
    cwd,
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  expect(stderr).not.toContain('internal error');
}

async function open(name, width) {
  opened = await openPage(browser, join(cwd, name), width);
  await opened.page.waitForFunction(() => !document.querySelector('[data-packed]'));
  return opened.page;
}

const shownText = async (page, selector) =>
  (await page.locator(`${selector}:visible`).allInnerTexts()).join('\n');
const overflow = (page) => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);

/** Saves each figure, and reads it back as XML. */
async function savedFigures(page) {
  const saved = {};
  for (const button of await page.locator('[data-save]:visible').all()) {
    const [download] = await Promise.all([page.waitForEvent('download'), button.click()]);
    const svg = readFileSync(await download.path(), 'utf8');
    expect(svg).not.toMatch(/<script|<style|<image|<foreignObject|href=| data-|NaN|undefined/);
    const [root, text] = await page.evaluate((source) => {
      const parsed = new DOMParser().parseFromString(source, 'image/svg+xml');
      const words = [...parsed.querySelectorAll('text')].map((each) => each.textContent);
      return [
        parsed.querySelector('parsererror') ? 'error' : parsed.documentElement.namespaceURI,
        words,
      ];
    }, svg);
    expect(root).toBe('http://www.w3.org/2000/svg');
    saved[download.suggestedFilename()] = text;
  }
  return saved;
}

describe('the inspect page', () => {
  beforeAll(() => writePage('inspect.html', 'inspect', KERNEL, 'other.c', '--markers', 'counted'));

  test('keeps comments and file names as text', async () => {
    const page = await open('inspect.html');
    expect(await page.title()).toBe(`${KERNEL} other.c`);
    expect(await shownText(page, '#source p[data-line="1"]')).toBe(COMMENT);
    expect(await shownText(page, '#source p[data-line="4"]')).toContain(
      '// </script></template></svg>',
    );
    expect(await page.locator('img').count()).toBe(0);
  });

  test('links source, IR and assembly by line, across files and through inlining', async () => {
    const page = await open('inspect.html');
    await page.click('#source p[data-line="4"]');
    expect(await shownText(page, '#ir .chosen')).toContain('vector fmul');
    expect(await shownText(page, '#assembly .chosen')).toContain('mulvs.s');
    expect(await shownText(page, '#assembly .chosen')).not.toContain('jr');
    await page.locator('#assembly p:visible', { hasText: 'jr' }).click();
    expect(await shownText(page, '#source .chosen')).toBe('}');

    await page.locator('#source p', { hasText: '77' }).click();
    expect(await shownText(page, '#ir .chosen')).toContain('77');
    expect(await shownText(page, '#assembly p')).toContain('twice:');
    await page.reload();
    expect(await shownText(page, '#ir .chosen')).toContain('77');
  });

  test('shows each region with its facts and its fixup code', async () => {
    const page = await open('inspect.html');
    expect(await shownText(page, '#region-2')).toMatch(
      /fixup\s+\d+ instructions[^]*inputs\s+n, [^]*y through a buffer[^]*at most \d+ pages/,
    );
    expect(await shownText(page, '#assembly .fixup[data-run="2"]')).toContain('mflc');
    const colour = (id) =>
      page
        .locator(`#ir [data-run="${id}"]`)
        .first()
        .evaluate((run) => getComputedStyle(run).backgroundColor);
    expect(await colour(1)).not.toBe(await colour(2));
  });

  test("draws the graph with each region's nodes inside its cluster", async () => {
    const page = await open('inspect.html');
    await page.click('[data-view=flow]');
    const cluster = await page.locator('[data-cluster="1"]').boundingBox();
    const start = page.locator('#graph g:visible', { hasText: 'restart point' }).first();
    const node = await start.boundingBox();
    expect(node.x > cluster.x && node.x + node.width < cluster.x + cluster.width).toBe(true);
    expect(node.y > cluster.y && node.y + node.height < cluster.y + cluster.height).toBe(true);
    expect((await savedFigures(page))['control-flow-of-saxpy.svg']).toContain('R2 counted');
    await start.click();
    expect(await shownText(page, '#ir .chosen')).toContain('region.begin');
  });

  test('shows what a pass changed, and ends with the final IR', async () => {
    const page = await open('inspect.html');
    const final = await shownText(page, '#ir p');
    await page.click('[data-view=passes]');
    await page.locator('#steps button', { hasText: /^counted/ }).click();
    expect(await shownText(page, '#changes .added')).toContain('counter.commit');
    await page.check('#idle');
    await page.check('#whole');
    await page.locator('#steps button').last().click();
    const last = await shownText(page, '#changes p:not(.removed)');
    expect(last.replace(/\n {4}; .*/g, '')).toBe(final);
  });

  test('has slot tables on vliw', async () => {
    writePage('vliw.html', 'inspect', KERNEL, '--target', 'vliw');
    const page = await open('vliw.html');
    await page.click('[data-view=slots]');
    expect(await shownText(page, '#schedules th')).toBe('cycle\nint1\nint2\nint3\nload1\nstore1');
    expect(await shownText(page, '#schedules td:last-child')).toContain('swc1');
  });

  test('of a long file is small, and every view of it fits a narrow window', async () => {
    writePage('long.html', 'inspect', 'long.c');
    const lines = FILES['long.c'].split('\n').length - 1;
    expect(statSync(join(cwd, 'long.html')).size).toBeLessThan(100_000 + 1500 * lines);
    const page = await open('long.html', 390);
    expect(await page.locator('#source p').count()).toBe(lines);
    await page.locator('#source p', { hasText: 'y[i] = 7 * x[i]' }).click();
    expect(await page.locator('#function option:checked').innerText()).toMatch(/^main/);
    expect(await shownText(page, '#assembly .chosen')).toContain('sv.w');
    for (const tab of await page.locator('[data-view]').all()) {
      await tab.click();
      expect(await overflow(page)).toBe(0);
    }
  });
});

describe.each(['vmips', 'vliw'])('the measure page on %s', (target) => {
  test('has the figures of the table, and saves each chart as clean SVG', async () => {
    writePage(
      'measure.html',
      'measure',
      KERNEL,
      ...ARGUMENTS,
      '--target',
      target,
      '--fault',
      'random:9000',
    );
    const page = await open('measure.html', 390);
    expect(await shownText(page, 'header')).toContain(KERNEL);
    expect(await overflow(page)).toBe(0);
    const saved = await savedFigures(page);
    const [, cycles, reduction] = await page
      .locator('tr', { hasText: /^counted/ })
      .locator('td')
      .allInnerTexts();
    expect(saved['overhead-by-cause.svg']).toEqual(
      expect.arrayContaining([reduction, 'handlers', 're-execution']),
    );
    expect(saved['cycles-by-scheme.svg']).toContain(cycles);
    expect(saved['timeline.svg']).toEqual(
      expect.arrayContaining(['TLB miss', 'restart', 'work lost']),
    );
    expect(saved['regions-under-counted.svg']).toContain('R1, line 3');
  });
});
