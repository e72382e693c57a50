/**
 * Software pipelining of the loops that `brlc` closes. Each becomes one `pipeline` instruction whose
 * operands are all the registers that it needs, so the allocator places them as it does any others,
 * and spill code can land only around the loop. A loop that cannot be pipelined stays as it is.
 */

import { inputError } from '../../../diagnostics/errors.ts';
import { regionExtents } from '../../extents.ts';
import type { MachineBlock, MachineFunction, MachineInstruction } from '../../machine-ir.ts';
import {
  definitionOf,
  lastOf,
  newCopy,
  newVirtual,
  targetsOf,
  virtualOf,
} from '../../machine-ir.ts';
import { isSpecial, isVirtual, ZERO, type Register } from '../../registers.ts';
import type { Target } from '../target.ts';
import { isKept, type LoopCode } from './body.ts';
import { memoryOrders, type MemoryOrder } from './memory.ts';
import { planLoop, type Plan } from './plan.ts';
import { describePlan, type EmittedLoop, type LoopSchedule } from './report.ts';

/** The instruction's defs are the allocation's registers, and its uses start with the invariants. */
export interface Pipeline {
  readonly plan: Plan;
  /** The defs that mean nothing before or after the loop. */
  readonly scratch: readonly Register[];
  readonly report: LoopSchedule;
}

declare module '../../machine-ir.ts' {
  interface MachineInstruction {
    /**
     * On `pipeline`, which stands for a whole software-pipelined loop. It writes its defs while it
     * still reads its uses, so no two of them may share a register.
     */
    readonly pipeline?: Pipeline;
  }
}

/** Scheduling takes quadratic time, and a body this long fills the slots by itself. */
const MOST_OPERATIONS = 400;

/** `fn.blocks` must still match the blocks of `fn.source`. */
export function pipelineLoops(fn: MachineFunction, target: Target): EmittedLoop[] {
  const counted = fn.blocks.filter((block) => lastOf(block).opcode === 'brlc');
  if (counted.length === 0) return [];
  const sources = new Map(fn.blocks.map((block, k) => [block, fn.source.blocks[k]]));
  const ordersOf = memoryOrders(fn.source, target.alias);
  const readers = readingBlocks(fn);
  const copying = new Set(
    regionExtents(fn)
      .filter(({ region }) => region.region.role === 'copy')
      .flatMap(({ spans }) => spans.map(({ block }) => block)),
  );
  const removed = new Set<MachineBlock>();

  const loops = counted.map((block): EmittedLoop => {
    const { origin } = lastOf(block);
    const [backEdge] = targetsOf(block);
    const place = { origin, within: fn.source.name, fillsBuffer: copying.has(block) };
    const simple = block.loop?.header === block && block.loop.blocks.size === 2;
    if (!simple || !block.loop!.blocks.has(backEdge)) {
      throw inputError("'counter.next' must repeat a loop of one block", origin);
    }
    const orders = ordersOf(sources.get(block)!);
    commitLast(block, orders);
    const code: LoopCode = {
      instructions: block.instructions.slice(0, -1),
      backEdge: backEdge.instructions.slice(0, -1),
      origin,
      isReadOutside: (register) =>
        [...(readers.get(register) ?? [])].some((at) => at !== block && at !== backEdge),
    };
    const plan = obstacle(code) ?? planLoop(fn, code, orders, target);
    if (typeof plan === 'string') {
      const comment = `not pipelined: ${plan}`;
      const reset = { opcode: 'mtesc', defs: [], uses: [ZERO], origin, comment };
      block.loop!.preheader.instructions.splice(-1, 0, reset);
      return { ...place, reason: plan };
    }
    const report = describePlan(fn, plan);
    replaceLoop(fn, block, plan, report);
    removed.add(backEdge);
    return { ...place, schedule: report, reason: plan.setback };
  });
  fn.blocks = fn.blocks.filter((block) => !removed.has(block));
  return loops;
}

function readingBlocks(fn: MachineFunction): Map<Register, Set<MachineBlock>> {
  const readers = new Map<Register, Set<MachineBlock>>();
  for (const block of fn.blocks) {
    for (const register of block.instructions.flatMap(({ uses }) => uses)) {
      readers.set(register, (readers.get(register) ?? new Set()).add(block));
    }
  }
  return readers;
}

/** Moves the committing store next to the branch, with which it will issue. */
function commitLast({ instructions }: MachineBlock, orders: readonly MemoryOrder[]): void {
  const [store, another] = instructions.filter(({ source }) => source?.access.commits);
  if (!store) return;
  if (another || orders.some(({ first, forward }) => first === store.source && forward === 0)) {
    throw inputError('a committing store must be the last access that it affects', store.origin);
  }
  instructions.splice(instructions.indexOf(store), 1);
  instructions.splice(-1, 0, store);
}

function obstacle({ instructions }: LoopCode): string | undefined {
  if (instructions.length > MOST_OPERATIONS) {
    return `its body has more than ${MOST_OPERATIONS} operations`;
  }
  const isPlain = (instruction: MachineInstruction): boolean => {
    if (instruction.constant) return isVirtual(instruction.defs[0]);
    if (!instruction.defs.every((def) => isVirtual(def) || isSpecial(def))) return false;
    if (instruction.opcode === 'copy') return true;
    const { flow, pipe } = definitionOf(instruction);
    return flow === 'next' && pipe === 'scalar';
  };
  return instructions.every(isPlain) ? undefined : 'its body has a call or a marker';
}

function replaceLoop(
  fn: MachineFunction,
  block: MachineBlock,
  plan: Plan,
  report: LoopSchedule,
): void {
  const { body, webs, allocation, schedule, invariants } = plan;
  const { origin, targets } = lastOf(block);
  const defs = allocation.classes.map((each) =>
    newVirtual(fn, each === 'float' ? 'double' : 'word'),
  );
  const scratch = new Set(defs);
  const uses = [...invariants];
  const [before, after]: MachineInstruction[][] = [[...body.setup], []];
  for (const operation of body.operations.filter(isKept)) {
    const { initial, liveOuts, instruction } = operation;
    const index = allocation.registers.get(webs.get(operation)!)!.at(-1)!;
    const { kind, name } = virtualOf(fn, initial ?? instruction.defs[0]);
    scratch.delete(defs[index]);
    const home = (defs[index] = newVirtual(fn, kind, name));
    if (initial !== undefined) {
      before.push({ ...newCopy(kind, home, initial, origin), comment: name });
      uses.push(home);
    }
    after.push(...liveOuts.map((register) => newCopy(kind, register, home, origin)));
  }
  if (schedule.stages > 1) {
    const [register, immediate] = [newVirtual(fn, 'word'), schedule.stages - 1];
    const constant = String(immediate);
    before.push({ opcode: 'li', defs: [register], uses: [], immediate, constant, origin });
    before.push({ opcode: 'mtesc', defs: [], uses: [register], origin });
  } else {
    before.push({ opcode: 'mtesc', defs: [], uses: [ZERO], origin });
  }
  block.instructions = [
    ...before,
    { opcode: 'pipeline', defs, uses, origin, pipeline: { plan, scratch: [...scratch], report } },
    ...after,
    { opcode: 'j', defs: [], uses: [], origin, targets: [targets![1]] },
  ];
  block.loop = block.loop!.parent;
}
