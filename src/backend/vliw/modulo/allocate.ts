/**
 * Gives the kernel's values registers, which are numbered within the loop. The kernel is unrolled
 * until no value outlives it (modulo variable expansion). Each copy of a value is then an arc on the
 * circle of the kernel's cycles, and arcs that do not meet share a register.
 */

import type { Vliw } from '../../../machine/machine.ts';
import type { AluInput } from '../../../machine/registers.ts';
import { portOf } from '../../../machine/vliw.ts';
import { definitionOf } from '../../machine-ir.ts';
import type { RegisterClass } from '../../registers.ts';
import { slotFor } from '../target.ts';
import { isKept, type Operation } from './body.ts';
import { lifetimeOf, type Web } from './lifetimes.ts';
import { modulo } from './reservations.ts';
import type { Problem, Schedule } from './schedule.ts';

export type Discipline = Pick<Vliw, 'model' | 'aluInputs'>;

export interface Allocation {
  readonly unroll: number;
  /** The class of each register. */
  readonly classes: readonly RegisterClass[];
  /** Iteration `i` of a web uses the register at `i` modulo the length of its list. */
  readonly registers: ReadonlyMap<Web, readonly number[]>;
  /** The webs that need no register. */
  readonly inputs: ReadonlyMap<Web, AluInput>;
  /** Which of the slots of its kind each operation takes. */
  readonly slots: ReadonlyMap<Operation, number>;
}

export function allocateKernel(
  { body, webs }: Problem,
  schedule: Schedule,
  { model, aluInputs }: Discipline,
): Allocation {
  const { interval } = schedule;
  const slots = numberSlots(body.operations, schedule);
  const inputs = new Map<Web, AluInput>();
  const lifetimes = [...new Set(webs.values())].flatMap((web) => {
    const input = model === 'EQ' && aluInputs ? inputFor(web, schedule, slots) : undefined;
    if (input) inputs.set(web, input);
    return input ? [] : [{ web, ...lifetimeOf(web, schedule, model) }];
  });
  const unroll = Math.max(1, ...lifetimes.map(({ length }) => Math.ceil(length / interval)));

  const classes: RegisterClass[] = [];
  const registers = new Map<Web, number[]>();
  /** The cycles in which each register that may be shared is taken, as bits. */
  const taken = new Map<number, bigint>();
  const circle = unroll * interval;
  for (const { web, start, length } of lifetimes.sort((a, b) => b.length - a.length)) {
    const fresh = (): number => classes.push(web.registerClass) - 1;
    // A first or last value must also last through the prologue or epilogue, so it shares nothing.
    if (web.writers.some(isKept)) {
      let copies = Math.ceil(length / interval);
      while (unroll % copies !== 0) copies++;
      registers.set(web, Array.from({ length: copies }, fresh));
      continue;
    }
    const chosen = Array.from({ length: unroll }, (_, iteration) => {
      const cycles = arc(start + iteration * interval, length, circle);
      const register =
        [...taken].find(([r, busy]) => classes[r] === web.registerClass && !(busy & cycles))?.[0] ??
        fresh();
      taken.set(register, (taken.get(register) ?? 0n) | cycles);
      return register;
    });
    registers.set(web, chosen);
  }
  return { unroll, classes, registers, inputs, slots };
}

function arc(start: number, length: number, circle: number): bigint {
  const bits = ((1n << BigInt(length)) - 1n) << BigInt(modulo(start, circle));
  return BigInt.asUintN(circle, bits | (bits >> BigInt(circle)));
}

function numberSlots(operations: readonly Operation[], schedule: Schedule): Map<Operation, number> {
  const filled = new Map<string, number>();
  return new Map(
    operations.map((operation) => {
      const key = `${slotFor(operation.instruction)} ${schedule.timeOf(operation) % schedule.interval}`;
      const index = filled.get(key) ?? 0;
      filled.set(key, index + 1);
      return [operation, index];
    }),
  );
}

/** The ALU input for an integer that is read once, in the very cycle in which it lands. */
function inputFor(
  { writers, reads }: Web,
  { timeOf }: Schedule,
  slots: Allocation['slots'],
): AluInput | undefined {
  const [writer] = writers;
  if (writers.length > 1 || reads.length !== 1 || writer.kind !== 'word') return undefined;
  // A skipped load would leave junk there.
  if (isKept(writer) || writer.instruction.predicated) return undefined;
  const [{ reader, operand }] = reads;
  const { instruction, operands } = reader;
  if (timeOf(reader) !== timeOf(writer) + writer.latency) return undefined;
  // Which input a `move` reads is the assembler's choice.
  if (instruction.opcode === 'move') return undefined;
  const named = definitionOf(instruction).operands.filter(
    ({ role, kind }) => role === 'read' && kind !== 'immediate',
  );
  const port = portOf(named[operands.indexOf(operand)]?.name ?? '');
  return port && { slot: slotFor(instruction), index: slots.get(reader)!, port };
}
