/**
 * Which part of the program a trace shows. An event must match every kind of filter that is given,
 * and one value of each. A value that names nothing in the program is an error, not an empty trace.
 */

import type { Instruction } from '../../asm/program.ts';
import { UsageError } from '../../diagnostics/errors.ts';
import { suggest } from '../../diagnostics/suggest.ts';
import type { Module } from '../../ir/ir.ts';
import { instructionsOf } from '../../ir/values.ts';
import { assemblyName } from '../../machine/names.ts';
import { positionOf } from '../../sim/result.ts';
import { indexAt } from '../../sim/state.ts';
import { labelOf } from '../../verify/static/values.ts';
import type { Names } from './names.ts';
import { covers, type LineRange, type TraceOptions } from './options.ts';

/** From a label to the next function: one that is compiled, called, or the entry point. */
function bodyOf(label: string, { program }: Names, module: Module): readonly Instruction[] {
  const { instructions, symbols, entry } = program;
  const start = indexAt(symbols.get(label) ?? entry);
  if (!symbols.has(label)) return [];
  const starts = [
    indexAt(entry),
    ...module.functions.map(({ name }) => indexAt(symbols.get(assemblyName(name)) ?? entry)),
    ...instructions.flatMap((each) => (each.definition.flow === 'call' ? labelOf(each)! : [])),
  ];
  const end = starts.reduce((least, at) => (at > start ? Math.min(least, at) : least), Infinity);
  return instructions.slice(start, end);
}

/** Its own code, and its lines wherever they were inlined. */
function inFunction(name: string, names: Names, module: Module): Instruction[] {
  const origins = module.functions.flatMap((fn) =>
    [...instructionsOf(fn)].map(({ origin }) => origin),
  );
  const lines = new Set(
    origins.filter((at) => at.function === name).map(({ file, line }) => `${file.name}:${line}`),
  );
  const label = module.functions.some((fn) => fn.name === name) ? assemblyName(name) : name;
  const found = [
    ...bodyOf(label, names, module),
    ...names.program.instructions.filter((each) => lines.has(names.place(each))),
  ];
  if (found.length > 0) return found;
  const meant = suggest(
    name,
    new Set([...origins.map((at) => at.function), ...names.program.symbols.keys()]),
  );
  throw new UsageError(
    `--trace-function: the program has no code of '${name}'${meant ? `; did you mean '${meant}'?` : ''}`,
  );
}

/** With no file, the lines are those of any input. */
function onLines(range: LineRange, { program }: Names, inputs: readonly string[]): Instruction[] {
  const { file: wanted, from, to } = range;
  const isWanted = (name: string): boolean =>
    wanted === undefined ? inputs.includes(name) : name === wanted || name.endsWith(`/${wanted}`);
  const found = program.instructions.filter((instruction) =>
    [positionOf(instruction), instruction.position].some(
      ({ file, line }) => covers([range], line) && isWanted(file.name),
    ),
  );
  if (found.length > 0) return found;
  const lines = from === to ? `line ${from}` : `lines ${from} to ${to}`;
  throw new UsageError(
    `--trace-line: the program has no code for ${lines} of ${wanted ?? inputs.join(' or ')}`,
  );
}

function checkRegions(wanted: readonly number[], { regions }: Names): void {
  const ids = new Set([...regions.values()].map(({ id }) => id));
  const unknown = wanted.find((id) => !ids.has(id));
  if (unknown === undefined) return;
  const hint = ids.size === 0 ? 'it has no markers' : `the highest is R${Math.max(...ids)}`;
  throw new UsageError(`--trace-region: the program has no region R${unknown}; ${hint}`);
}

/** Takes an instruction or a bundle, and the id of the region that it runs in. */
export type PlaceFilter = (
  instructions: readonly Instruction[],
  region: number | undefined,
) => boolean;

export function placeFilter(
  { functions, lines, regions }: TraceOptions,
  names: Names,
  module: Module,
  inputs: readonly string[],
): PlaceFilter {
  if (regions) checkRegions(regions, names);
  const sets = [
    functions?.flatMap((name) => inFunction(name, names, module)),
    lines?.flatMap((range) => onLines(range, names, inputs)),
  ].flatMap((found) => (found ? [new Set(found)] : []));
  return (instructions, region) =>
    (!regions || (region !== undefined && regions.includes(region))) &&
    sets.every((set) => instructions.some((instruction) => set.has(instruction)));
}
