/** Every boundary of a finished function, with its cause, for `inspect`. */

import type { Boundary } from '../../../passes/program/boundary.ts';
import type { Origin } from '../../ir/ir.ts';
import type { MachineFunction, MachineInstruction } from '../machine-ir.ts';

export interface EmittedBoundary extends Boundary {
  readonly origin: Origin;
  /** The function that holds it. */
  readonly within: string;
}

function boundaryAt({ opcode, barrier, comment }: MachineInstruction): Boundary | undefined {
  if (opcode === 'syscall')
    return { cause: 'host call', message: `the host call ${comment} must happen only once` };
  if (opcode === 'restart_on') return { cause: 'loop', message: "a parallel loop's region begins" };
  if (opcode === 'restart_off') return { cause: 'loop', message: "a parallel loop's region ends" };
  return barrier;
}

export function listBoundaries(fn: MachineFunction): EmittedBoundary[] {
  return fn.blocks
    .flatMap(({ instructions }) => instructions)
    .flatMap((instruction) => {
      const boundary = boundaryAt(instruction);
      return boundary ? [{ ...boundary, origin: instruction.origin, within: fn.source.name }] : [];
    });
}
