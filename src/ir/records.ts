/**
 * Makes the objects behind values. Every instruction has the same fields in the same order, with
 * `undefined` in those of other kinds, and so has every other value. The passes are much quicker
 * on two layouts than on thirty. So tell kinds apart by `op`, and never with `in`.
 */

import type { Block, Instruction, Origin, Value } from './ir.ts';

type Fields<T> = T extends unknown ? Omit<T, 'id' | 'block' | 'origin'> : never;
/** An instruction before it has a place. */
export type InstructionFields = Fields<Instruction>;

type Leaf = Exclude<Value, Instruction>;
type EveryField<T> = Record<T extends unknown ? keyof T : never, unknown>;

/** Shares the arrays of `fields`, and ignores any place that it has. */
export function instructionRecord<T extends InstructionFields>(
  fields: T,
  id: number,
  block: Block,
  origin: Origin,
): T & Instruction {
  const given = fields as unknown as EveryField<Instruction>;
  return {
    op: given.op,
    type: given.type,
    id,
    args: given.args,
    block,
    origin,
    name: given.name,
    access: given.access,
    targets: given.targets,
    from: given.from,
    operation: given.operation,
    ordered: given.ordered,
    service: given.service,
    scope: given.scope,
    loop: given.loop,
    region: given.region,
    cases: given.cases,
  } satisfies EveryField<Instruction> as unknown as T & Instruction;
}

/** A value with no operands. */
export function leafRecord<T extends Leaf>(fields: T): T {
  const given = fields as unknown as EveryField<Leaf>;
  return {
    op: given.op,
    type: given.type,
    id: given.id,
    value: given.value,
    name: given.name,
    size: given.size,
    align: given.align,
    pointer: given.pointer,
    restrict: given.restrict,
  } satisfies EveryField<Leaf> as unknown as T;
}
