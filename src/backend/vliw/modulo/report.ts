/** What became of each counted loop, as plain data for `inspect`. */

import type { Origin } from '../../../ir/ir.ts';
import type { SlotKind, Vliw } from '../../../machine/machine.ts';
import { plainStatement } from '../../emit/statements.ts';
import type { MachineFunction, MachineInstruction } from '../../machine-ir.ts';
import { slotFor } from '../target.ts';
import { allocateKernel, type Discipline } from './allocate.ts';
import type { Resource } from './graph.ts';
import { instanceOf } from './instances.ts';
import { countRegisters, type Plan, type RegisterCount } from './plan.ts';

export interface EmittedLoop {
  readonly origin: Origin;
  /** The function that holds it. */
  readonly within: string;
  /** Whether it only copies the inputs that the loop of this origin overwrites. */
  readonly fillsBuffer: boolean;
  /** Absent when the loop is list scheduled. */
  readonly schedule?: LoopSchedule;
  /** Why it has no schedule, or one whose interval is above both bounds. */
  readonly reason?: string;
}

interface KernelOperation {
  readonly operation: string;
  /** From 0. */
  readonly stage: number;
}

export interface LoopSchedule {
  readonly initiationInterval: number;
  readonly resourceBound: number;
  readonly busiestResource: Resource;
  readonly recurrenceBound: number;
  readonly stages: number;
  /** Copies of the kernel. */
  readonly unroll: number;
  /** What this same schedule needs under each discipline, the loop's invariants included. */
  readonly registers: Readonly<Record<'leq' | 'eq' | 'aluInputs', RegisterCount>>;
  /** The first copy of the kernel: for each cycle, what is in each slot. */
  readonly kernel: Record<SlotKind, (KernelOperation | null)[]>[];
}

/** The slot table is left for `fillSlotTable`, since registers have no names yet. */
export function describePlan(fn: MachineFunction, plan: Plan): LoopSchedule {
  const { schedule, bounds, allocation, invariants } = plan;
  const needs = (discipline: Discipline): RegisterCount =>
    countRegisters(fn, invariants, allocateKernel(plan, schedule, discipline));
  return {
    initiationInterval: schedule.interval,
    resourceBound: bounds.resourceBound,
    busiestResource: bounds.busiest,
    recurrenceBound: bounds.recurrenceBound,
    stages: schedule.stages,
    unroll: allocation.unroll,
    registers: {
      leq: needs({ model: 'LEQ', aluInputs: false }),
      eq: needs({ model: 'EQ', aluInputs: false }),
      aluInputs: needs({ model: 'EQ', aluInputs: true }),
    },
    kernel: [],
  };
}

export function fillSlotTable(loop: MachineInstruction, { slots }: Vliw): void {
  const { plan, report } = loop.pipeline!;
  const { interval, stages, timeOf } = plan.schedule;
  const empty = (slot: SlotKind): null[] => Array<null>(slots[slot]).fill(null);
  for (let cycle = 0; cycle < interval; cycle++) {
    report.kernel.push({
      arithmetic: empty('arithmetic'),
      load: empty('load'),
      store: empty('store'),
    });
  }
  for (const each of plan.body.operations) {
    const stage = Math.floor(timeOf(each) / interval);
    const instance = instanceOf(loop, each, stages - 1 - stage, Infinity);
    const { mnemonic, operands } = plainStatement(instance);
    const operation = each === plan.body.count ? 'brlc' : `${mnemonic} ${operands}`;
    const row = report.kernel[timeOf(each) % interval];
    row[slotFor(instance)][plan.allocation.slots.get(each)!] = { operation, stage };
  }
}
