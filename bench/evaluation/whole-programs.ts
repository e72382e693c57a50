/** What `--scope program` costs on the scalar machine, beside how long its regions are. */

import { basename, dirname } from 'node:path';
import { geometricMean } from '../speed/timing.ts';
import { count, percent, type Table } from './format.ts';
import { runPlan, type Sweep } from './sweeps.ts';

interface Figures {
  readonly name: string;
  /** Cycles over the baseline's, with no TLB and no faults. */
  readonly slowdown: number;
  /** Cycles over those of precise exceptions, both from a cold TLB. */
  readonly withTlb: number;
  readonly length: number;
  readonly growth: number;
}

const HEADING = ['Overhead', 'With TLB misses', 'Mean region', 'Code size'];

function figuresOf(sweep: Sweep, name: string): Figures {
  const [baseline, precise, marked] = ['baseline', 'precise', 'auto'].map((scheme) =>
    sweep.row(name, scheme),
  );
  return {
    name,
    // A gain is an accident of register allocation, and may not hide another kernel's loss.
    slowdown: 1 + Math.max(0, marked.markerCycles!) / baseline.cycles!,
    withTlb: marked.cycles! / precise.cycles!,
    length: marked.regionLengths!.mean,
    growth: marked.codeGrowth!,
  };
}

function meanOf(name: string, all: readonly Figures[]): Figures {
  const of = (key: Exclude<keyof Figures, 'name'>): number =>
    geometricMean(all.map((each) => each[key]));
  const [slowdown, withTlb] = [of('slowdown'), of('withTlb')];
  return { name, slowdown, withTlb, length: of('length'), growth: of('growth') };
}

function cells({ name, slowdown, withTlb, length, growth }: Figures): string[] {
  const times = `${growth.toFixed(1)}x`;
  return [name, percent(slowdown - 1), percent(withTlb - 1), length.toFixed(1), times];
}

export async function wholePrograms(): Promise<Table> {
  const sweep = await runPlan('whole-programs');
  const all = sweep.kernels.map((name) => figuresOf(sweep, name));
  return [['Program', ...HEADING], ...[...all, meanOf('geometric mean', all)].map(cells)];
}

export async function wholeKernels(): Promise<Table> {
  const folders: Record<string, Figures[]> = {};
  const sweep = await runPlan('whole-kernels');
  for (const name of sweep.kernels)
    (folders[basename(dirname(sweep.fileOf(name)))] ??= []).push(figuresOf(sweep, name));
  const groups = [...Object.entries(folders), ['all', Object.values(folders).flat()] as const];
  return [
    ['Kernels', ...HEADING, 'Worst overhead', 'Regions under 30'],
    ...groups.map(([folder, all]) => [
      ...cells(meanOf(`${folder} (${all.length})`, all)),
      percent(Math.max(...all.map(({ slowdown }) => slowdown)) - 1),
      count(all.filter(({ length }) => length < 30).length),
    ]),
  ];
}
