/** Finds the least interval at which a loop can be scheduled and its values fit in the registers. */

import type { MachineFunction } from '../../machine-ir.ts';
import { virtualOf } from '../../machine-ir.ts';
import { CLASS_OF, isVirtual, type Register } from '../../registers.ts';
import type { Target } from '../target.ts';
import { allocateKernel, type Allocation } from './allocate.ts';
import { buildBody, isKept, type LoopCode } from './body.ts';
import { boundsOf, heightsAt, type Bounds } from './bounds.ts';
import { buildGraph } from './graph.ts';
import { websOf } from './lifetimes.ts';
import type { MemoryOrder } from './memory.ts';
import { schedulesAt, type Problem, type Schedule } from './schedule.ts';

export interface Plan extends Problem {
  readonly bounds: Bounds;
  readonly schedule: Schedule;
  readonly allocation: Allocation;
  /** The registers that the loop only reads. */
  readonly invariants: readonly Register[];
  /** Why the interval is above the bounds, if it is. */
  readonly setback?: string;
}

export interface RegisterCount {
  readonly general: number;
  readonly floating: number;
}

/** Past this many tries the interval grows by a fraction, and no longer by 1. */
const SINGLE_STEPS = 8;

export function countRegisters(
  fn: MachineFunction,
  invariants: readonly Register[],
  { classes }: Pick<Allocation, 'classes'>,
): RegisterCount {
  const all = [...invariants.map((register) => CLASS_OF[virtualOf(fn, register).kind]), ...classes];
  const general = all.filter((each) => each === 'general').length;
  return { general, floating: all.length - general };
}

/** Returns the reason if there is no such interval. */
export function planLoop(
  fn: MachineFunction,
  loop: LoopCode,
  orders: readonly MemoryOrder[],
  target: Target,
): Plan | string {
  const { vliw } = target;
  const problem = chooseProblem(fn, loop, orders, target);
  const { body, graph, bounds } = problem;
  const operands = body.operations.flatMap((operation) => operation.operands);
  const invariants = [
    ...new Set(operands.filter(({ producer }) => !producer).map(({ register }) => register)),
  ].filter(isVirtual);
  const kept = body.operations.filter(isKept).map(({ kind }) => CLASS_OF[kind!]);
  let setback = shortage(countRegisters(fn, invariants, { classes: kept }), target);
  if (setback) return `${setback} for its invariants and carried values alone`;

  // From this interval on, iterations hardly overlap and nothing more is gained.
  const { minimum } = bounds;
  const last = 2 * minimum + Math.max(...heightsAt(graph, minimum)!) + 1;
  for (let interval = minimum; interval <= last;) {
    const plans = schedulesAt(problem, interval, vliw).map((schedule) => {
      const allocation = allocateKernel(problem, schedule, vliw);
      return { schedule, allocation, needed: countRegisters(fn, invariants, allocation) };
    });
    const size = ({ needed }: (typeof plans)[number]): number => needed.general + needed.floating;
    const length = (plan: (typeof plans)[number]): number =>
      plan.schedule.stages + plan.allocation.unroll;
    const [best] = plans
      .filter(({ needed }) => !shortage(needed, target))
      .sort((a, b) => length(a) - length(b) || size(a) - size(b));
    if (best) return { ...problem, ...best, invariants, setback };
    const [smallest] = plans.sort((a, b) => size(a) - size(b));
    const failure = smallest ? shortage(smallest.needed, target) : 'no schedule was found';
    if (smallest || interval === minimum) setback = `at an interval of ${interval} ${failure}`;
    interval += interval < minimum + SINGLE_STEPS ? 1 : Math.ceil(interval / SINGLE_STEPS);
  }
  return setback!;
}

/** Updating a carried value in place saves a move, but can lengthen a recurrence. */
function chooseProblem(
  fn: MachineFunction,
  loop: LoopCode,
  orders: readonly MemoryOrder[],
  { vliw }: Target,
): Problem & { bounds: Bounds } {
  const pose = (inPlace: boolean): Problem & { bounds: Bounds } => {
    const body = buildBody(fn, loop, vliw, inPlace);
    const graph = buildGraph(body, orders, vliw);
    return { body, graph, webs: websOf(body), bounds: boundsOf(graph) };
  };
  const first = pose(true);
  if (!first.body.operations.some(({ tied }) => tied?.distance)) return first;
  const second = pose(false);
  return second.bounds.minimum < first.bounds.minimum ? second : first;
}

function shortage({ general, floating }: RegisterCount, { file }: Target): string | undefined {
  const [words, floats] = [file.allocatable.general.length, file.allocatable.float.length];
  if (general > words) return `it needs ${general} general registers of ${words}`;
  return floating > floats ? `it needs ${floating} floating registers of ${floats}` : undefined;
}
