/** One iteration's copy of an operation, with the registers that the allocator chose. */

import type { MachineInstruction } from '../../machine-ir.ts';
import { aluInput, isSpecial, type Register } from '../../registers.ts';
import type { Operation } from './body.ts';
import { modulo } from './reservations.ts';

/** `loop` is the `pipeline` instruction. Iteration -1 gives the register that holds a first value. */
export function resultOf(loop: MachineInstruction, writer: Operation, iteration: number): Register {
  const { webs, allocation } = loop.pipeline!.plan;
  const web = webs.get(writer)!;
  const registers = allocation.registers.get(web);
  if (!registers) return aluInput(allocation.inputs.get(web)!);
  return loop.defs[registers[modulo(iteration, registers.length)]];
}

/** `trips` matters only near the end, where pointers have stopped stepping. */
export function instanceOf(
  loop: MachineInstruction,
  operation: Operation,
  iteration: number,
  trips: number,
): MachineInstruction {
  const { schedule, invariants } = loop.pipeline!.plan;
  const { instruction, operands, kind } = operation;
  let { immediate } = instruction;
  const uses = operands.map(({ producer, distance, register, floats }) => {
    if (isSpecial(register)) return register;
    if (!producer)
      return invariants.includes(register) ? loop.uses[invariants.indexOf(register)] : register;
    if (!floats) return resultOf(loop, producer, iteration - distance);
    const since = schedule.timeOf(operation) - schedule.timeOf(producer) - producer.latency;
    const newest = iteration + Math.floor(since / schedule.interval);
    const landed = Math.max(-1, Math.min(newest, trips - 1));
    immediate! += (iteration - distance - landed) * producer.step!;
    return resultOf(loop, producer, landed);
  });
  const defs = kind ? [resultOf(loop, operation, iteration)] : instruction.defs;
  return { ...instruction, defs, uses, immediate };
}
