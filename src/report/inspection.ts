/**
 * What `inspect` reports, gathered from the passes' remarks and the back end's regions. Nothing is
 * decided again here, so the report cannot disagree with the code.
 */

import { findLoops, loopOrigin } from '../../passes/analysis/loops.ts';
import type { Remark } from '../../passes/pass.ts';
import type { EmittedBoundary, EmittedLoop, EmittedRegion } from '../backend/backend.ts';
import type { BuildOptions, Compilation } from '../compiler/compile.ts';
import { DRIVER_NAME } from '../compiler/driver.ts';
import { describePosition } from '../diagnostics/source.ts';
import { groupBy } from '../experiment/groups.ts';
import type { IrFunction, Module, Origin } from '../ir/ir.ts';
import { irMembership } from './region-members.ts';

/** The fate of a loop in one function; inlining makes several copies of a loop. */
interface LoopInstance {
  readonly within: string;
  readonly parallelized: boolean;
  readonly reason: string;
}

/** The fate is that of the loop in its own function, or else of its best inlined copy. */
export interface InspectedLoop extends LoopInstance {
  readonly origin: Origin;
  readonly instances: readonly LoopInstance[];
  /** On a VLIW machine, the counted loops made from it. The one that does its work comes first. */
  readonly emitted: readonly EmittedLoop[];
}

export interface InspectedRegion extends EmittedRegion {
  /** The last source line with code in the region. */
  readonly endLine: number;
}

export interface InspectedBoundary extends EmittedBoundary {
  /** Unrolling and inlining repeat a boundary. */
  readonly count: number;
}

export interface Inspection {
  /** As the passes left them, without the generated `main` or, unless asked for, the library. */
  readonly functions: readonly IrFunction[];
  readonly loops: readonly InspectedLoop[];
  readonly regions: readonly InspectedRegion[];
  readonly notes: readonly Remark[];
  /** These two are empty unless the regions cover the program. */
  readonly boundaries: readonly InspectedBoundary[];
  readonly aluInputs: Compilation['aluInputs'];
  /** Whether the target runs any loop in parallel. */
  readonly parallel: boolean;
  /** Whether a parallel loop is a pipelined one, as on a VLIW machine, and not vector code. */
  readonly pipelines: boolean;
}

function bySourceOrder(
  { origin: a }: { origin: Origin },
  { origin: b }: { origin: Origin },
): number {
  if (a.file.name !== b.file.name) return a.file.name < b.file.name ? -1 : 1;
  return a.line - b.line || a.column - b.column;
}

function loopKey(origin: Origin): string {
  return `${describePosition(origin)} ${origin.function}`;
}

function loopsOf(module: Module): Origin[] {
  return module.functions.flatMap((fn) => findLoops(fn).map(loopOrigin));
}

/** Why no pass had anything to say about a loop. */
function silentReason(
  survives: boolean,
  { optimize = true, machine, disabled = [] }: BuildOptions,
): string {
  if (!survives) return 'no loop is left: it is unused, or was unrolled or folded away';
  if (machine?.vliw)
    return optimize ? 'it was not considered for pipelining' : '-O0 turns pipelining off';
  if (machine && !machine.vector) return 'the target has no vector unit';
  if (!optimize) return '-O0 turns the vectoriser off';
  if ([...disabled].includes('vectorize')) return 'the vectoriser is disabled';
  return 'the vectoriser did not consider this loop';
}

/** A loop that fills a buffer has the origin of the loop that it serves. */
function workFirst(loops: readonly EmittedLoop[]): EmittedLoop[] {
  return loops.toSorted((a, b) => Number(a.fillsBuffer) - Number(b.fillsBuffer));
}

/**
 * A loop can have several versions, the preferred one first, and the vectoriser remarks on each. A
 * restart pass may then give some of the parallel ones up.
 */
function decidingRemark(remarks: readonly Remark[]): Remark {
  const versions = remarks.filter(({ pass }) => pass === 'vectorize');
  const parallel = versions.filter(({ kind }) => kind === 'parallel');
  const givenUp = remarks.slice(remarks.indexOf(versions.at(-1)!) + 1);
  return parallel.length > givenUp.length ? parallel[0] : (givenUp.at(-1) ?? versions[0]);
}

function inspectLoop(
  origin: Origin,
  fates: readonly Remark[],
  silence: string,
  made: readonly EmittedLoop[],
): InspectedLoop {
  const instances = [...groupBy(fates, ({ within }) => within)].map(([within, remarks]) => {
    const { kind, message } = decidingRemark(remarks);
    const [loop] = workFirst(made.filter((each) => each.within === within));
    if (loop && !loop.schedule) {
      return { within, parallelized: false, reason: `list scheduled, since ${loop.reason}` };
    }
    return { within, parallelized: kind === 'parallel', reason: message };
  });
  const fate = instances.find(({ within }) => within === origin.function) ??
    instances.find(({ parallelized }) => parallelized) ??
    instances.at(0) ?? { within: origin.function, parallelized: false, reason: silence };
  const elsewhere = ({ within }: EmittedLoop): number => Number(within !== fate.within);
  const emitted = workFirst(made).sort((a, b) => elsewhere(a) - elsewhere(b));
  return { ...fate, origin, instances, emitted };
}

function withEndLines(regions: readonly EmittedRegion[], module: Module): InspectedRegion[] {
  const members = module.functions.flatMap((fn) => [...irMembership(fn)]);
  const membersOf = groupBy(members, ([, { region }]) => String(region));
  return regions.map((emitted) => {
    const { origin, region } = emitted;
    const endLine = (membersOf.get(String(region.id)) ?? [])
      .filter(([{ op }]) => op !== 'region.end')
      .map(([instruction]) => instruction.origin)
      .filter((at) => at.function === origin.function && at.file.name === origin.file.name)
      .reduce((last, { line }) => Math.max(last, line), origin.line);
    return { ...emitted, endLine };
  });
}

interface Selection {
  /** Whether to show the code of the C library too. */
  readonly library?: boolean;
}

function shownIn(source: Module, { library }: Selection): (item: { origin: Origin }) => boolean {
  const libraryFiles = new Set(
    source.functions.filter((fn) => fn.library).map((fn) => fn.origin.file.name),
  );
  return ({ origin: { file } }) =>
    file.name !== DRIVER_NAME && (library === true || !libraryFiles.has(file.name));
}

export function shownFunctions(source: Module, selection: Selection): IrFunction[] {
  return source.functions.filter(shownIn(source, selection)).sort(bySourceOrder);
}

/** `source` is the module before any pass ran: it still has every loop that the user wrote. */
export function inspect(
  source: Module,
  compilation: Compilation,
  options: BuildOptions & Selection,
): Inspection {
  const shown = shownIn(source, options);
  const remarks = compilation.remarks.filter(shown);
  const fates = remarks.filter(({ kind }) => kind !== 'note');
  const fatesOf = groupBy(fates, ({ origin }) => loopKey(origin));
  const written = loopsOf(source).filter((origin) => shown({ origin }));
  const surviving = new Set(loopsOf(compilation.module).map(loopKey));
  const origins = groupBy([...written, ...fates.map(({ origin }) => origin)], loopKey);
  const emitted = groupBy(compilation.loops, ({ origin }) => loopKey(origin));
  const notes = groupBy(
    remarks.filter(({ kind }) => kind === 'note'),
    ({ origin, message }) => `${loopKey(origin)} ${message}`,
  );
  const functions = compilation.module.functions.filter(shown).sort(bySourceOrder);
  const names = new Set(functions.map(({ name }) => name));
  const boundaries = groupBy(
    compilation.boundaries.filter(shown),
    ({ origin, message }) => `${origin.file.name}:${origin.line} ${message}`,
  );
  const { machine } = options;
  return {
    functions,
    loops: [...origins]
      .map(([key, [origin]]) =>
        inspectLoop(
          origin,
          fatesOf.get(key) ?? [],
          silentReason(surviving.has(key), options),
          emitted.get(key) ?? [],
        ),
      )
      .sort(bySourceOrder),
    regions: withEndLines(compilation.regions.filter(shown), compilation.module).sort(
      bySourceOrder,
    ),
    notes: [...notes.values()].map(([note]) => note).sort(bySourceOrder),
    boundaries: [...boundaries.values()]
      .map((same) => ({ ...same[0], count: same.length }))
      .sort(bySourceOrder),
    aluInputs: compilation.aluInputs.filter(({ within }) => names.has(within)),
    parallel: !machine || (machine.vector ?? machine.vliw) !== undefined,
    pipelines: machine?.vliw !== undefined,
  };
}
