/** When the values of a scheduled body occupy their registers. */

import type { Vliw } from '../../../machine/machine.ts';
import { CLASS_OF, type RegisterClass } from '../../registers.ts';
import { firstInPlace, type Body, type Operand, type Operation } from './body.ts';

/** A result together with the updates that are made to it in place, which share its register. */
export interface Web {
  readonly registerClass: RegisterClass;
  /** In program order. */
  readonly writers: Operation[];
  readonly reads: { readonly reader: Operation; readonly operand: Operand }[];
}

export interface Timing {
  readonly interval: number;
  /** When the operation issues, counting from the start of its iteration. */
  timeOf(operation: Operation): number;
}

export function websOf({ operations }: Body): Map<Operation, Web> {
  const webs = new Map<Operation, Web>();
  for (const operation of operations) {
    if (!operation.kind) continue;
    const registerClass = CLASS_OF[operation.kind];
    const web = webs.get(firstInPlace(operation)) ?? { registerClass, writers: [], reads: [] };
    web.writers.push(operation);
    webs.set(operation, web);
  }
  for (const reader of operations) {
    for (const operand of reader.operands) {
      if (operand.producer) webs.get(operand.producer)?.reads.push({ reader, operand });
    }
  }
  return webs;
}

/**
 * The first cycle in which the register is taken, and for how many. Under EQ that starts when the
 * value lands; under LEQ, as soon as it might.
 */
export function lifetimeOf(
  { writers, reads }: Web,
  { interval, timeOf }: Timing,
  model: Vliw['model'],
): { start: number; length: number } {
  const [first, last] = [writers[0], writers.at(-1)!];
  const start = timeOf(first) + (model === 'EQ' ? first.latency : 1);
  // The next iteration goes on updating the same register.
  if (first.tied) return { start, length: interval };
  let end = timeOf(last) + last.latency + (last.step ? interval - 1 : 0);
  for (const { reader, operand } of reads) {
    if (!operand.floats) end = Math.max(end, timeOf(reader) + operand.distance * interval);
  }
  return { start, length: end - start + 1 };
}
