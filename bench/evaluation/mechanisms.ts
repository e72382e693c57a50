/** What each mechanism costs in time, storage and latency, beside the markers. */

import { count, mean, percent, type Table } from './format.ts';
import { runPlan } from './sweeps.ts';

export async function mechanismCosts(plan: string): Promise<Table> {
  const sweep = await runPlan(plan);
  const schemes = sweep.measurement(sweep.kernels[0]).rows.map(({ name }) => name);
  const lines = schemes.slice(schemes.indexOf('precise')).map((scheme) => {
    const rows = sweep.kernels.map((kernel) => sweep.row(kernel, scheme));
    const reductions = rows.map(({ cycles, ownBaselineCycles }, index) => {
      if (cycles === null) throw new Error(`${scheme} did not finish ${sweep.kernels[index]}`);
      const baseline = sweep.row(sweep.kernels[index], 'baseline').cycles!;
      return 1 - Math.min(baseline, ownBaselineCycles ?? baseline) / cycles;
    });
    const most = (key: 'bufferBytes' | 'switchBytes' | 'worstInterruptLatency'): string =>
      count(Math.max(...rows.map((row) => row[key] ?? 0)));
    return [
      scheme,
      percent(mean(reductions)),
      percent(Math.max(...reductions)),
      rows[0].bufferBytes === null ? '-' : most('bufferBytes'),
      most('switchBytes'),
      most('worstInterruptLatency'),
    ];
  });
  const costs = ['Buffer bytes', 'Switch bytes', 'Worst latency'];
  return [['Scheme', 'Reduction, mean', 'Worst kernel', ...costs], ...lines];
}
