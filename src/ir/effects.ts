/** What an instruction may do besides computing its value, and so what a pass may do to it. */

import { HOST_CALLS } from '../machine/host-calls.ts';
import type { Instruction } from './ir.ts';
import { isOperation, OPERATIONS } from './operations.ts';
import {
  isArithmetic,
  isMemoryInstruction,
  isStore,
  isTerminator,
  vectorOperation,
} from './values.ts';

/** A host call such as `sin`, whose only effect is its result. */
export function isPureCall(instruction: Instruction): boolean {
  return instruction.op === 'hostcall' && HOST_CALLS[instruction.service]?.pure === true;
}

/** A call that may touch memory, print, or never return. */
export function isEffectfulCall(instruction: Instruction): boolean {
  return instruction.op === 'call' || (instruction.op === 'hostcall' && !isPureCall(instruction));
}

export function isVolatile(instruction: Instruction): boolean {
  return isMemoryInstruction(instruction) && instruction.access.volatile;
}

export function mayRead(instruction: Instruction): boolean {
  return (
    (isMemoryInstruction(instruction) && !isStore(instruction)) || isEffectfulCall(instruction)
  );
}

export function mayWrite(instruction: Instruction): boolean {
  return isStore(instruction) || isEffectfulCall(instruction);
}

/** Whether it can stop the machine: a bad address, a division by zero, or anything in a callee. */
export function mayTrap(instruction: Instruction): boolean {
  if (isMemoryInstruction(instruction) || isEffectfulCall(instruction)) return true;
  const operation = vectorOperation(instruction) ?? instruction.op;
  if (!isOperation(operation) || !OPERATIONS[operation].traps) return operation === 'unreachable';
  const divisor = instruction.args.at(-1)!;
  return divisor.op !== 'constant' || Number(divisor.value) === 0;
}

/** No access to memory may cross one. */
export function isRegionMarker(instruction: Instruction): boolean {
  return instruction.op === 'region.begin' || instruction.op === 'region.end';
}

export function isMarker(instruction: Instruction): boolean {
  const { op } = instruction;
  return (
    isRegionMarker(instruction) ||
    op === 'region.cut' ||
    op === 'prefetch' ||
    op.startsWith('counter.')
  );
}

/** Its place means something, so it is never moved, removed, duplicated or merged. */
export function isPinned(instruction: Instruction): boolean {
  const { op } = instruction;
  return isMarker(instruction) || op === 'strip' || op === 'guard' || op === 'scope';
}

/** Whether it may go when nothing uses it. As in other C compilers, a trap is no reason to stay. */
export function isRemovable(instruction: Instruction): boolean {
  return !(
    mayWrite(instruction) ||
    isVolatile(instruction) ||
    isPinned(instruction) ||
    isTerminator(instruction)
  );
}

/** Whether it may run wherever its operands are known, even where the program would not run it. */
export function isSpeculatable(instruction: Instruction): boolean {
  return isArithmetic(instruction) && !mayTrap(instruction);
}
