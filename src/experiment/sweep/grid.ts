/**
 * The points of a plan. Each is one `measure` command, and is known by a hash of that command and
 * not by its place, so a plan that is extended or reordered still finds the points that it has.
 */

import { sha256 } from './inputs.ts';
import type { Kernel } from './kernels.ts';
import type { Case, Plan } from './plan.ts';
import type { Manifest, Point } from './records.ts';
import { combine, type Setting } from './settings.ts';

/** A kernel with one value on each axis. It has a point for each seed. */
export interface Cell {
  readonly kernel: Kernel;
  readonly at: Point['at'];
  readonly settings: readonly Setting[];
}

/** Number `index` of `count`, from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

const ID_DIGITS = 20;

export function cellsOf({ kernels, axes, defaults }: Plan): Cell[] {
  const choices = axes.reduce<Case[][]>(
    (partial, { cases }) => partial.flatMap((chosen) => cases.map((each) => [...chosen, each])),
    [[]],
  );
  return kernels.flatMap((kernel) =>
    choices.map((chosen) => ({
      kernel,
      at: Object.fromEntries(chosen.map(({ label }, axis) => [axes[axis].name, label])),
      settings: combine(
        defaults,
        [kernel, ...chosen].flatMap(({ settings }) => settings),
      ),
    })),
  );
}

export function commandOf({ files, argv }: Kernel, options: readonly string[]): string[] {
  const paths = files.map((path) => (path.startsWith('-') ? `./${path}` : path));
  return [...paths, ...options, ...(argv.length > 0 ? ['--', ...argv] : [])];
}

export function manifestOf(plan: Plan, cells: readonly Cell[]): Manifest {
  const schemes = plan.schemes?.map((at) => at.text('a scheme')) ?? null;
  const pointOf = ({ kernel, at, settings }: Cell, seed: number): Point => {
    const options = [...settings.flatMap(({ words }) => words), '--seed', String(seed)];
    const [command, stdin] = [commandOf(kernel, options), kernel.stdin ?? null];
    const id = sha256(JSON.stringify([command, stdin, schemes?.toSorted()])).slice(0, ID_DIGITS);
    return { id, kernel: kernel.name, at, seed, command, stdin };
  };
  return {
    title: plan.title,
    plan: plan.content,
    kernels: plan.kernels.map(({ name }) => name),
    axes: plan.axes.map(({ name, cases }) => ({ name, values: cases.map(({ label }) => label) })),
    schemes,
    seeds: [...plan.seeds],
    charts: [...plan.charts],
    points: cells.flatMap((cell) => plan.seeds.map((seed) => pointOf(cell, seed))),
  };
}

/** Neighbours cost about the same, so they are dealt out in turn. Equal commands count once. */
export function pointsOfShard({ points }: Manifest, { index, count }: Shard): Point[] {
  const distinct = new Map(points.map((point) => [point.id, point]));
  return [...distinct.values()].filter((_, place) => place % count === index - 1);
}

export function describeCell(kernel: string, at: Point['at']): string {
  return [kernel, ...Object.entries(at).map(([axis, label]) => `${axis} ${label}`)].join(', ');
}

export function describePoint({ kernel, at, seed }: Point): string {
  return `${describeCell(kernel, at)}, seed ${seed}`;
}
