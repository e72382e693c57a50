/** Where each row's cycles went. The parts of all regions, with what is outside them, add up to its cycles. */

import type { Row } from '../../experiment/measurement.ts';
import type { RegionStats } from '../../sim/simulate.ts';
import { barChart } from '../html/charts.ts';
import { markup, type Content } from '../html/markup.ts';
import { figure, gallery, table } from '../html/page.ts';
import { trouble } from '../measurement-table.ts';
import { grouped } from '../table.ts';

const MOST_BARS = 10;
/** A remainder this many times the dearest region would leave the regions' bars too short to read. */
const DWARFS = 5;

type Cost = Pick<RegionStats, 'cycles' | 'handlerCycles' | 'lostCycles' | 'restarts'> & {
  readonly name: string;
  readonly entries?: number;
};

function sum(name: string, costs: readonly Cost[]): Cost {
  const total = (key: Exclude<keyof Cost, 'name' | 'entries'>): number =>
    costs.reduce((all, cost) => all + cost[key], 0);
  return {
    name,
    cycles: total('cycles'),
    handlerCycles: total('handlerCycles'),
    lostCycles: total('lostCycles'),
    restarts: total('restarts'),
  };
}

/** The dearest region first, and the rest of the program last. */
export function regionCosts({ stats, timeline }: Row): Cost[] {
  const files = new Set(stats.regions.map(({ position }) => position.file.name));
  const regions = stats.regions
    .map((region) => {
      const { id, position } = region;
      const file = files.size > 1 ? `${position.file.name.split(/[\\/]/).at(-1)}:` : 'line ';
      return { ...region, name: `${id === undefined ? '' : `R${id}, `}${file}${position.line}` };
    })
    .sort((a, b) => b.cycles - a.cycles);
  const inside = sum('', regions);
  const outside = {
    name: stats.regionLengths ? 'between barriers' : 'outside regions',
    cycles: stats.cycles - inside.cycles,
    handlerCycles: stats.handlerCycles - inside.handlerCycles,
    lostCycles: timeline!.lostCycles - inside.lostCycles,
    restarts: stats.restarts - inside.restarts,
  };
  return [...regions, outside];
}

function keptCycles({ cycles, handlerCycles, lostCycles }: Cost): number {
  return cycles - handlerCycles - lostCycles;
}

function bars(costs: readonly Cost[]): readonly Cost[] {
  if (costs.length <= MOST_BARS) return costs;
  const others = costs.slice(MOST_BARS - 2, -1);
  return [...costs.slice(0, MOST_BARS - 2), sum(`${others.length} others`, others), costs.at(-1)!];
}

function costTable(costs: readonly Cost[]): Content {
  const rows = costs.map((cost) => {
    const { name, entries, restarts, handlerCycles, lostCycles } = cost;
    const counts = [restarts, keptCycles(cost), handlerCycles, lostCycles].map(grouped);
    return [name, entries === undefined ? '-' : grouped(entries), ...counts];
  });
  const heading = ['region', 'entries', 'restarts', 'kept', 'handlers', 'lost'];
  return markup`<details><summary>The numbers</summary>${table(heading, rows, 1)}</details>`;
}

export function regionFigures(rows: readonly Row[]): Content {
  return gallery(
    rows.map((row) => {
      const costs = regionCosts(row);
      const shown = bars(costs);
      const fits = ({ cycles }: Cost): boolean => cycles <= DWARFS * costs[0].cycles;
      const values = (part: (cost: Cost) => number): (number | null)[] =>
        shown.map((cost) => (fits(cost) ? part(cost) : null));
      const problem = trouble(row);
      const name = problem ? `${row.name} (${problem})` : row.name;
      const chart = barChart({
        categories: shown.map(({ name }) => name),
        series: [
          { name: 'work kept', values: values(keptCycles), style: 'plain' },
          { name: 'handlers', values: values(({ handlerCycles }) => handlerCycles), style: 1 },
          { name: 'work lost', values: values(({ lostCycles }) => lostCycles), style: 3 },
        ],
        notes: shown.map((cost) => `${grouped(cost.cycles)}${fits(cost) ? '' : ', not drawn'}`),
        valueLabel: `cycles under ${name}`,
        stacked: true,
      });
      return figure(chart, `Regions under ${name}`, costTable(costs));
    }),
  );
}
