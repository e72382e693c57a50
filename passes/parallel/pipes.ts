import type { VectorInstruction } from '../../src/ir/ir.ts';
import { OPERATIONS } from '../../src/ir/operations.ts';
import { vectorOperation } from '../../src/ir/values.ts';
import type { VectorPipe } from '../../src/machine/machine.ts';

const BY_OPERATION: readonly (readonly [RegExp, VectorPipe])[] = [
  [/mul/, 'multiply'],
  [/div|rem|sqrt/, 'divide'],
  [/^(and|x?or|shl|[al]shr|[sz]ext\d+|select|splat|bitcast)$/, 'logic'],
];

/** The pipeline that an instruction will occupy once it has been selected. */
export function pipeOf(instruction: VectorInstruction): VectorPipe {
  if (instruction.op === 'vload') return 'load';
  if (instruction.op === 'vstore') return 'store';
  const operation = vectorOperation(instruction);
  if (!operation) return instruction.op === 'viota' ? 'integer' : 'logic';
  const listed = BY_OPERATION.find(([names]) => names.test(operation));
  if (listed || operation === 'splat') return listed?.[1] ?? 'logic';
  const { domain, shape } = OPERATIONS[operation];
  return domain === 'float' || shape === 'convert' ? 'add' : 'integer';
}
