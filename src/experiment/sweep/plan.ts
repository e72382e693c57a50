/** Reads a plan, and refuses a bad one at the line of its fault. docs/sweeps.md has the format. */

import { dirname } from 'node:path';
import { Json, parseObject } from '../../diagnostics/json.ts';
import type { SourceFile } from '../../diagnostics/source.ts';
import { suggest } from '../../diagnostics/suggest.ts';
import { readKernels, type Kernel } from './kernels.ts';
import { METRICS, type Chart, type Label } from './records.ts';
import { readSetting, readSettings, type OptionTable, type Setting } from './settings.ts';

/** One value of an axis. */
export interface Case {
  readonly label: Label;
  readonly settings: readonly Setting[];
}

interface Axis {
  readonly name: string;
  readonly cases: readonly Case[];
}

export interface Plan {
  /** As it was written, less its comments. */
  readonly content: unknown;
  /** Where its paths start. */
  readonly directory: string;
  readonly title: string;
  readonly kernels: readonly Kernel[];
  readonly defaults: readonly Setting[];
  readonly axes: readonly Axis[];
  /** Rows of `measure`. Which there are depends on the plugins, so they are checked later. */
  readonly schemes?: readonly Json[];
  readonly seeds: readonly number[];
  readonly charts: readonly Chart[];
}

const KEYS = ['schema', 'title', 'kernels', 'options', 'vary', 'schemes', 'seeds', 'charts'];

/** The results of more would not fit the longest string that Node can write or parse. */
const MAX_POINTS = 25_000;

function nonEmpty(at: Json, what: string): Json[] {
  const values = at.list(what);
  return values.length > 0 ? values : at.fail(`${what} needs at least one value`);
}

function distinct<T>(
  values: readonly Json[],
  read: (at: Json) => T,
  key: (each: T) => unknown,
): T[] {
  const seen = new Set<string>();
  return values.map((at) => {
    const each = read(at);
    const text = String(key(each));
    if (seen.has(text)) at.fail(`${text} is in this list twice`);
    seen.add(text);
    return each;
  });
}

export function oneOf<T extends string>(at: Json, what: string, known: readonly T[]): T {
  const name = at.text(what);
  const found = known.find((each) => each === name);
  if (found !== undefined) return found;
  const meant = suggest(name, known);
  const hint = meant ? `did you mean "${meant}"?` : `choose from ${known.join(', ')}`;
  return at.fail(`"${name}" is not ${what}; ${hint}`);
}

function labelOf({ value }: Json, repeatable: boolean): Label {
  if (Array.isArray(value)) return value.join(' ') || 'none';
  return (value as Label | null) ?? (repeatable ? 'none' : 'default');
}

/** Options that change together. No option takes an object, so this form is never one. */
function namedCase(at: Json, table: OptionTable): Case {
  const entries = at.object('like the first, each value of this axis');
  const name = entries.get('name') ?? at.fail('this set of options needs a "name"');
  entries.delete('name');
  const label = name.type === 'number' ? (name.value as number) : name.text('"name"');
  return { label, settings: readSettings(entries, table) };
}

function readAxis(name: string, list: Json, table: OptionTable): Axis {
  if (name === 'kernel') list.failAtKey('list the kernels under "kernels", each with its options');
  const values = nonEmpty(list, `"${name}"`);
  const named = values[0].type === 'object';
  if (named && !/^\p{L}/u.test(name)) list.failAtKey('the name of an axis starts with a letter');
  const repeatable = table.get(name)?.kind === 'repeatable';
  const optionCase = (at: Json): Case => {
    const settings = readSetting(name, at, table, list);
    return { label: labelOf(at, repeatable), settings };
  };
  const read = (at: Json): Case => (named ? namedCase(at, table) : optionCase(at));
  return { name, cases: distinct(values, read, ({ label }) => label) };
}

function readSeeds(at: Json, table: OptionTable): number[] {
  if (at.type === 'array') {
    const read = (seed: Json): number => {
      const problem = table.get('seed')!.problem(JSON.stringify(seed.value));
      return problem ? seed.fail(`this is not a seed; ${problem}`) : (seed.value as number);
    };
    return distinct(nonEmpty(at, '"seeds"'), read, (seed) => seed);
  }
  const count = at.value as number;
  if (!Number.isInteger(count) || count < 1 || count > MAX_POINTS) {
    at.fail(`"seeds" is a list of seeds, or how many to take, from 1 to ${MAX_POINTS}`);
  }
  return Array.from({ length: count }, (_, index) => index + 1);
}

function readCharts(list: Json | undefined, axes: readonly Axis[]): Chart[] {
  const names = [...axes.map(({ name }) => name), 'kernel'];
  const usual = axes.find(({ cases }) => cases.length > 1)?.name ?? 'kernel';
  if (!list) return (['reduction', 'cycles'] as const).map((y) => ({ x: usual, y }));
  return list.list('"charts"').map((at) => {
    const keys = at.object('a chart', ['x', 'y']);
    const [x, y] = [keys.get('x'), keys.get('y')];
    return {
      x: x ? oneOf(x, 'an axis of this plan', names) : usual,
      y: y ? oneOf(y, 'a figure to chart', METRICS) : 'reduction',
    };
  });
}

export function readPlan(file: SourceFile, table: OptionTable): Plan {
  const root: Json = new Json(file, parseObject(file, 'a plan'));
  // First, since a later version's plan has keys that this one does not know.
  const version = root.object('a plan').get('schema') ?? root.fail('a plan needs "schema": 1');
  if (version.value !== 1) version.fail('this version of rmark reads only "schema": 1');
  const keys = root.object('a plan', KEYS);

  const directory = dirname(file.name);
  const listed = keys.get('kernels') ?? root.fail('a plan needs "kernels"');
  const kernels = readKernels(listed, directory, table);
  const defaults = readSettings(keys.get('options')?.object('"options"') ?? [], table);
  const varied = [...(keys.get('vary')?.object('"vary"') ?? [])];
  const axes = varied.map(([name, list]) => readAxis(name, list, table));
  const seeds = keys.has('seeds') ? readSeeds(keys.get('seeds')!, table) : [1];
  const points = axes.reduce(
    (count, { cases }) => count * cases.length,
    kernels.length * seeds.length,
  );
  if (points > MAX_POINTS) {
    root.fail(`this plan has ${points} points, and the most is ${MAX_POINTS}; split it`);
  }
  return {
    title: keys.get('title')?.text('"title"') ?? 'Sweep',
    schemes: keys.has('schemes') ? nonEmpty(keys.get('schemes')!, '"schemes"') : undefined,
    charts: readCharts(keys.get('charts'), axes),
    content: root.value,
    directory,
    kernels,
    defaults,
    axes,
    seeds,
  };
}
