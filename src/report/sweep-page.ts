/** A sweep as one page: what failed, the charts, how to read them, and where the figures came from. */

import { describeTool } from '../experiment/sweep/inputs.ts';
import type { Results } from '../experiment/sweep/records.ts';
import { CONFIDENCE } from '../experiment/sweep/statistics.ts';
import type { Summary } from '../experiment/sweep/summary.ts';
import { markup, type Markup } from './html/markup.ts';
import { notice, page, section, table } from './html/page.ts';
import { chartSections } from './sweep-charts.ts';
import { findingsOf } from './sweep-findings.ts';
import { counted } from './table.ts';

/** Beyond these, the findings are folded away so that the charts stay in sight. */
const FINDINGS_OPEN = 3;

function findings({ points, schemes }: Results): Markup {
  const notices = findingsOf(points, schemes).map(({ severity, where, message }) =>
    notice(severity, markup`${message.split('\n')[0]} <span class="quiet">(${where})</span>`),
  );
  const folded = notices.slice(FINDINGS_OPEN);
  return markup`${notices.slice(0, FINDINGS_OPEN)}${
    folded.length > 0 &&
    markup`<details><summary>${folded.length} more</summary>${folded}</details>`
  }`;
}

function reading({ seeds }: Results): Markup {
  const spread =
    seeds.length === 1
      ? markup`There is one seed, and so no confidence interval.`
      : markup`Each figure is the mean over ${seeds.length} seeds. Whiskers and ± give its ${100 * CONFIDENCE}% confidence interval, from Student's t.
It shows how well these seeds fix the mean over all seeds, if the runs are roughly normal; it is not the range of single runs, and says nothing of the model's error.
There are no whiskers where the seed made no difference.`;
  return section(
    'How to read this',
    markup`<p>Reduction is 1 − baseline cycles / cycles, so lower is better. The baseline is the same parallel code with no markers, no TLB and no faults.</p>
<p>${spread}</p>
<p>A scheme has a figure only where every run finished with the right results. A mean of the others would flatter it.</p>`,
  );
}

function origins({ tool, inputs, plan }: Results): Markup {
  const hashes = Object.entries(inputs).map(([path, hash]) => [path, markup`<code>${hash}</code>`]);
  return section(
    'Where it came from',
    markup`<p>Measured by ${describeTool(tool)}. <code>results.json</code> has each point's command and full machine.</p>
<details><summary>Plan</summary><pre class="scrolls">${JSON.stringify(plan, null, 2)}</pre></details>
<details><summary>Inputs</summary>${table(['File', 'SHA-256'], hashes, 2)}</details>`,
  );
}

export function sweepPage(results: Results, summaries: readonly Summary[]): string {
  const { title, points, kernels, axes, seeds } = results;
  const sizes = [
    counted(kernels.length, 'kernel'),
    ...axes.map(({ name, values }) => `${counted(values.length, 'value')} of ${name}`),
    counted(seeds.length, 'seed'),
  ];
  return page({
    title,
    subtitle: `${counted(points.length, 'point')}: ${sizes.join(' × ')}`,
    body: [
      findings(results),
      chartSections(results, summaries),
      reading(results),
      origins(results),
    ],
    assets: ['figures.js'],
  });
}
