/**
 * Translates the scalar code reachable from one instruction into one host function, with guest
 * registers in locals and guest loops as host loops.
 *
 * A unit handles only the common case. Each block pays its cycles in advance from a budget of
 * `fuel`. Before anything else (an empty budget, a TLB miss, a trap) the unit bails out: it stops
 * in front of the instruction, which is then stepped. So faults and cycles are exactly the stepper's.
 */
import { operandNamed } from '../../machine/instructions/table.ts';
import { REGISTER, TEXT_BASE } from '../../machine/registers.ts';
import type { ProgramInstruction } from '../result.ts';
import { addressOf, SPECIAL_REGISTERS } from '../state.ts';
import { targetOf, type DecodedProgram } from './decode.ts';
import { structure, type Block as Vertex } from './flow-graph.ts';
import { expand, floatRegister, viewShift } from './template.ts';

/** V8 does not optimise very large functions, and is slow to optimise large ones. */
const MOST_IN_UNIT = 250;
const MOST_IN_BLOCK = 50;

/** All that a translation depends on, besides the program. */
export interface Parameters {
  readonly hitCycles: number;
  readonly lineShift: number;
  readonly pageShift: number;
  /** An instruction that only the start of a unit may be: the kernel's first. */
  readonly barrier: number;
}

interface Block extends Vertex {
  /** The instruction after its last. */
  readonly end: number;
}

/** Where a unit bailed out, and what its block had paid for but not done. */
export interface Bailout {
  readonly pc: number;
  readonly cycles: number;
  readonly instructions: number;
}

export interface Translation {
  /**
   * The body of a function that sees the engine's environment and returns the unit. The unit returns the
   * next instruction's index, or the complement of an index in `bailouts`.
   */
  readonly source: string;
  readonly bailouts: readonly Bailout[];
}

/** The places in `budget`, and the flag that is added to the size of a slow access. */
export const FUEL = 0;
export const EXECUTED = 1;
export const STORE_FLAG = 16;

export function isTranslatable({ program }: DecodedProgram, index: number): boolean {
  const instruction = program.instructions[index];
  if (!instruction || instruction.barrier) return false;
  const { pipe, vector, flow } = instruction.definition;
  if (pipe !== 'scalar' || vector || flow === 'host call' || flow === 'stop') return false;
  const target = targetOf(instruction);
  return (
    target === undefined ||
    (target !== index && target >= 0 && target < program.instructions.length)
  );
}

function findBlocks(
  decoded: DecodedProgram,
  entry: number,
  { pageShift, barrier }: Parameters,
): Map<number, Block> {
  const { instructions } = decoded.program;
  const blocks = new Map<number, Block>();
  const waiting = new Set([entry]);
  let size = 0;
  for (const start of waiting) {
    if (!isTranslatable(decoded, start) || (start === barrier && start !== entry)) continue;
    const continues = (index: number): boolean =>
      instructions[index - 1].definition.flow === 'next' &&
      isTranslatable(decoded, index) &&
      !decoded.targets[index] &&
      index !== entry &&
      index !== barrier &&
      index - start < MOST_IN_BLOCK &&
      addressOf(index) >> pageShift === addressOf(start) >> pageShift;
    let end = start + 1;
    while (continues(end)) end++;
    if ((size += end - start) > MOST_IN_UNIT) break;

    const last = instructions[end - 1];
    const { flow } = last.definition;
    const successors: number[] = [];
    if (flow === 'branch' || flow === 'jump') successors.push(targetOf(last)!);
    if (flow === 'branch' || flow === 'next') successors.push(end);
    blocks.set(start, { start, end, successors });
    for (const successor of successors) waiting.add(successor);
  }
  return blocks;
}

class UnitWriter {
  readonly bailouts: Bailout[] = [];
  readonly used = new Set<number>();
  readonly written = new Set<number>();

  constructor(
    private readonly decoded: DecodedProgram,
    private readonly parameters: Parameters,
  ) {}

  block({ start, end }: Block, transfer: (target: number) => string | undefined): string {
    const { instructions } = this.decoded.program;
    const { hitCycles, pageShift } = this.parameters;
    const costOf = (index: number): number =>
      instructions[index].definition.access ? hitCycles : 1;
    let cycles = 0;
    for (let index = start; index < end; index++) cycles += costOf(index);

    const goTo = (target: number): string => {
      const leave = `{ exit = ${target}; break unit; }`;
      const inside =
        instructions[end - 1].definition.flow === 'call' ? undefined : transfer(target);
      if (inside === undefined) return leave;
      const page = addressOf(target) >> pageShift;
      const check =
        page === addressOf(start) >> pageShift ? '' : `if (!isMapped(${page})) ${leave}\n`;
      return `{ ${check}${inside} }`;
    };

    const lines = [`executed = (executed + ${end - start}) | 0;`];
    lines.push(`if ((fuel = (fuel - ${cycles}) | 0) < 0) ${this.bail(start, cycles, end - start)}`);
    for (let index = start; index < end; index++) {
      const unspent = cycles;
      let bail: string | undefined;
      lines.push(
        this.instruction(index, goTo, () => (bail ??= this.bail(index, unspent, end - index))),
      );
      cycles -= costOf(index);
    }
    const { flow } = instructions[end - 1].definition;
    if (flow === 'next' || flow === 'branch' || flow === 'call') lines.push(goTo(end));
    return lines.join('\n');
  }

  /** It computes nothing, since V8 throws optimised code away on reaching arithmetic that never ran. */
  private bail(pc: number, cycles: number, instructions: number): string {
    return `{ exit = ${~(this.bailouts.push({ pc, cycles, instructions }) - 1)}; break unit; }`;
  }

  private register(number: number, writes: boolean): string {
    if (number === REGISTER.zero) return writes ? 'discarded' : '0';
    this.used.add(number);
    if (writes) this.written.add(number);
    return `r${number}`;
  }

  private instruction(index: number, goTo: (target: number) => string, bail: () => string): string {
    const instruction = this.decoded.program.instructions[index];
    const { definition, operands } = instruction;
    const words: Record<string, string> = { next: String(addressOf(index + 1)) };
    for (const [name, number] of Object.entries({ ...SPECIAL_REGISTERS, ra: REGISTER.ra })) {
      const writes = definition.writes.some((implicit) => implicit === name);
      if (writes || definition.reads.some((implicit) => implicit === name))
        words[name] = this.register(number, writes);
    }
    const meaning = expand(definition, {
      operand: (operand, position, view) => {
        const number = operands[position] | 0;
        if (operand.kind === 'general') return this.register(number, operand.role !== 'read');
        if (operand.kind === 'single' || operand.kind === 'double')
          return floatRegister(operand, String(number), view);
        return `(${number})`;
      },
      words,
      leave: (how, argument) => {
        if (how === 'trap') return bail();
        if (how === 'goto') return goTo(targetOf(instruction)!);
        return `{ exit = (${argument} - ${TEXT_BASE}) >> 2; break unit; }`;
      },
      memory: (view) => `${view}[(address & mask) >> ${viewShift(view)}]`,
    });
    return `${this.guard(instruction, index, bail)}{ ${meaning} }`;
  }

  /** What has to hold before an access or an indirect jump may go ahead. */
  private guard(instruction: ProgramInstruction, index: number, bail: () => string): string {
    const { access, flow } = instruction.definition;
    const named = (name: string): number => operandNamed(instruction, name)! | 0;
    if (flow === 'indirect jump' || flow === 'indirect call') {
      const target = this.register(named('rs'), false);
      const end = addressOf(this.decoded.program.instructions.length);
      return `if ((${target} & 3) !== 0 || ${target} < ${TEXT_BASE} || ${target} >= ${end} || ${target} === ${addressOf(index)}) ${bail()}\n`;
    }
    if (!access) return '';
    const { lineShift } = this.parameters;
    const stores = access.direction === 'store';
    // Keeping the low bits in the comparison makes a misaligned address miss.
    const compared = (-1 << lineShift) | (access.bytes - 1);
    return `address = (${this.register(named('base'), false)} + ${named('offset')}) ${access.addressing === 'unaligned' ? '& -4' : '| 0'};
      if (${stores ? 'stores' : 'loads'}[(address & mask) >> ${lineShift}] !== (address & ${compared})) {
        if ((left = slowAccess(address, ${access.bytes + (stores ? STORE_FLAG : 0)}, fuel) | 0) < 0) ${bail()}
        fuel = left;
      }\n`;
  }
}

export function translate(
  decoded: DecodedProgram,
  entry: number,
  parameters: Parameters,
): Translation {
  const writer = new UnitWriter(decoded, parameters);
  const code = structure(findBlocks(decoded, entry, parameters), entry, (block, transfer) =>
    writer.block(block, transfer),
  );
  const source = `return function unit${entry}() {
    let fuel = budget[${FUEL}], executed = budget[${EXECUTED}], exit = 0, address = 0, left = 0, discarded = 0;
    ${[...writer.used].map((number) => `let r${number} = general[${number}];`).join(' ')}
    unit: {\n${code}\n}
    ${[...writer.written].map((number) => `general[${number}] = r${number};`).join(' ')}
    budget[${FUEL}] = fuel; budget[${EXECUTED}] = executed;
    return exit;
  };`;
  return { source, bailouts: writer.bailouts };
}
