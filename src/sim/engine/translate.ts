/**
 * Translates the code reachable from one instruction into one host function, with guest registers in
 * locals and guest loops as host loops. Vector instructions and markers are calls.
 *
 * A unit handles only the common case. Each block pays its cycles in advance from a budget of
 * `fuel`. Before anything else (an empty budget, a TLB miss, a trap) the unit bails out: it stops
 * in front of the instruction, which is then stepped. So faults and cycles are exactly the stepper's.
 */
import { operandNamed } from '../../machine/instructions/table.ts';
import { REGISTER, TEXT_BASE } from '../../machine/registers.ts';
import { guardAccesses, inlinesMisses } from '../memory/translate-scalar.ts';
import type { MemoryCode } from '../memory/translate.ts';
import type { ProgramInstruction } from '../result.ts';
import { addressOf, IMPLICIT_REGISTERS } from '../state.ts';
import { MASKED } from '../vector/translate.ts';
import { BARRIER_IS_STEPPED, commit } from './barriers.ts';
import { findBlocks, type ScalarBlock, type ScalarParameters } from './blocks.ts';
import { targetOf, type DecodedProgram } from './decode.ts';
import { structure, type Transfer } from './flow-graph.ts';
import { Locals } from './locals.ts';
import { onOnePage } from './search.ts';
import { expand, floatRegister } from './template.ts';
import { clockAt } from './turn.ts';

/** Where a unit bailed out, and what its block had paid for but not done. */
interface Bailout {
  readonly pc: number;
  readonly cycles: number;
  readonly instructions: number;
}

export interface Translation {
  /** A function that gives the next instruction's index, or the complement of an index in `bailouts`. */
  readonly source: string;
  readonly bailouts: readonly Bailout[];
}

/** With this share of vector instructions locals gain nothing, and take the host long to allocate. */
const VECTOR_SHARE = 0.2;

/** Between stepped vector instructions, fewer scalar ones are not worth a turn. */
const LEAST_BETWEEN_STEPS = 24;

/** The instruction being written, as the bailout in front of it. */
interface Here extends Bailout {
  bail(): string;
}

class UnitWriter {
  readonly bailouts: Bailout[] = [];
  readonly locals = new Locals();
  /** Whether the block being written handles its misses in place. */
  private inline = false;

  constructor(
    private readonly decoded: DecodedProgram,
    private readonly parameters: ScalarParameters,
    private readonly memory: MemoryCode,
    /** Whether guest registers are kept in locals. */
    private readonly inLocals: boolean,
  ) {}

  block(block: ScalarBlock, transfer: Transfer, loop: readonly ScalarBlock[]): string {
    const { entry, body, following } = block;
    const { pc, returns } = entry;
    const end = pc + body.length;
    const { instructions } = this.decoded.program;
    const { definition, barrier } = instructions[end - 1];
    const rows = loop.flatMap((member) => member.body).map((each) => each.definition);
    const accesses = rows.filter(({ access }) => access).length;
    this.inline = inlinesMisses(accesses) && rows.every(({ pipe }) => pipe === 'scalar');
    const costOf = (index: number): number => {
      const { access, vector } = instructions[index].definition;
      return access && !vector ? this.memory.machine.cache.hitCycles : 1;
    };
    let cycles = 0;
    for (let index = pc; index < end; index++) cycles += costOf(index);

    const goTo = (target: number): string => {
      const committed = barrier ? commit(target) : '';
      const leave = `{ exit = ${target}; break unit; }`;
      const inside = following.has(target) ? transfer(following.get(target)!) : undefined;
      if (inside === undefined) return `{ ${committed} ${leave} }`;
      const samePage = onOnePage(target, pc, this.parameters);
      const check = samePage ? '' : `if (${this.memory.isUnknown(addressOf(target))}) ${leave}\n`;
      return `{ ${committed} ${check}${inside} }`;
    };
    const jump = (address: string): string => {
      const expected = definition.flow === 'indirect jump' ? returns.at(-1) : undefined;
      const back =
        expected === undefined
          ? ''
          : `if (${address} === ${addressOf(expected)}) ${goTo(expected)}`;
      return `${back} exit = (${address} - ${TEXT_BASE}) >> 2; ${barrier ? commit('exit') : ''} break unit;`;
    };

    const lines = [`executed += ${end - pc}; fuel -= ${cycles};`];
    for (let index = pc; index < end; index++) {
      const here = this.at({ pc: index, cycles, instructions: end - index });
      if (index === pc) lines.push(`if (fuel < 0) ${here.bail()}`);
      lines.push(this.instruction(here, goTo, jump));
      cycles -= costOf(index);
    }
    if (definition.flow === 'next' || definition.flow === 'branch' || definition.flow === 'call')
      lines.push(goTo(end));
    return lines.join('\n');
  }

  private at(bailout: Bailout): Here {
    let text: string | undefined;
    const bail = (): string =>
      (text ??= `{ exit = ${~(this.bailouts.push(bailout) - 1)}; break unit; }`);
    return { ...bailout, bail };
  }

  private register(number: number, writes: boolean): string {
    if (number === REGISTER.zero) return writes ? 'discarded' : '0';
    return this.inLocals ? this.locals.variable(number, writes) : `general[${number}]`;
  }

  /** Calls a function of the library that gives the fuel left. */
  private call(name: string, inputs: readonly (string | number)[], { bail }: Here): string {
    return `{ const left = ${name}(fuel, ${inputs.join(', ')}); if (left < 0) ${bail()} fuel = left; }`;
  }

  private instruction(
    here: Here,
    goTo: (target: number) => string,
    jump: (address: string) => string,
  ): string {
    const instruction = this.decoded.program.instructions[here.pc];
    const { definition, operands } = instruction;
    if (definition.pipe === 'marker') return this.marker(instruction, here);
    if (definition.pipe !== 'scalar') return this.vector(instruction, here);
    const words: Record<string, string> = {
      next: String(addressOf(here.pc + 1)),
      length: 'vector.length',
      MAXIMUM: String(this.memory.machine.vector?.length),
    };
    for (const [name, number] of Object.entries(IMPLICIT_REGISTERS)) {
      const writes = definition.writes.some((implicit) => implicit === name);
      if (writes || definition.reads.some((implicit) => implicit === name))
        words[name] = this.register(number, writes);
    }
    const guard = this.guard(instruction, here);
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
        if (how === 'trap') return here.bail();
        return how === 'goto' ? goTo(targetOf(instruction)!) : jump(argument);
      },
      memory: (view) => this.memory.element(view, 'address'),
    });
    return `${guard}{ ${meaning} }`;
  }

  private addressIn(instruction: ProgramInstruction): string {
    const base = this.register(operandNamed(instruction, 'base')!, false);
    return `${base} + ${operandNamed(instruction, 'offset')! | 0}`;
  }

  /** What has to hold before a barrier, an access or an indirect jump may go ahead. */
  private guard(instruction: ProgramInstruction, here: Here): string {
    const { access, flow } = instruction.definition;
    const refusals: string[] = [];
    if (instruction.barrier) {
      refusals.push(BARRIER_IS_STEPPED);
      if (this.decoded.usesVectorUnit)
        refusals.push(`vector.idleAt > ${clockAt('fuel', String(here.cycles))}`);
    }
    if (flow === 'indirect jump' || flow === 'indirect call') {
      const target = this.register(operandNamed(instruction, 'rs')!, false);
      const bytes = addressOf(this.decoded.program.instructions.length) - TEXT_BASE;
      refusals.push(
        `(${target} & 3) !== 0`,
        `(${target} - ${TEXT_BASE}) >>> 0 >= ${bytes}`,
        `${target} === ${addressOf(here.pc)}`,
      );
    }
    const check = refusals.length > 0 ? `if (${refusals.join(' || ')}) ${here.bail()}\n` : '';
    if (!access) return check;
    const { direction, bytes, addressing } = access;
    const site = { unspent: here.cycles, inline: this.inline, bail: here.bail() };
    return `${check}address = (${this.addressIn(instruction)})${addressing === 'unaligned' ? ' & -4' : ''};
      ${guardAccesses(this.memory, [{ address: 'address', direction, bytes }], site)}`;
  }

  private marker(instruction: ProgramInstruction, here: Here): string {
    const { mnemonic } = instruction.definition;
    if (mnemonic === 'tlb_prefetch')
      return this.call(mnemonic, [this.addressIn(instruction)], here);
    return this.call(mnemonic, [here.cycles, `executed - ${here.instructions}`, here.pc], here);
  }

  /** A general register goes to the instruction's function by value, and any other by number. */
  private vector(instruction: ProgramInstruction, here: Here): string {
    const { definition, operands } = instruction;
    let result = '';
    const obeysVm = this.decoded.writesVm && definition.access?.addressing !== 'whole';
    const masked = obeysVm || Boolean(operandNamed(instruction, 'vm'));
    const inputs = definition.operands.flatMap(({ kind, role, name }, position) => {
      const number = operands[position] | 0;
      if (name === 'vm') return masked ? number : [];
      if (kind !== 'general') return number;
      if (role === 'read') return this.register(number, false);
      result = `${this.register(number, true)} = vector.result;`;
      return 0;
    });
    return (
      this.call(definition.mnemonic + (masked ? MASKED : ''), [here.cycles, ...inputs], here) +
      result
    );
  }
}

/** Undefined if the first instruction must be stepped. */
export function translate(
  decoded: DecodedProgram,
  entry: number,
  parameters: ScalarParameters,
  memory: MemoryCode,
  hasUnit: (pc: number) => boolean,
): Translation | undefined {
  const blocks = findBlocks(decoded, entry, parameters, hasUnit);
  if (blocks.size === 0) return undefined;
  const all = [...blocks.values()].flatMap(({ body }) => body);
  const loops = [...blocks.values()].some(({ start, successors }) =>
    successors.some((next) => next <= start),
  );
  if (parameters.stepsVectors && !loops && all.length < LEAST_BETWEEN_STEPS) return undefined;
  const calls = all.filter(({ definition }) => definition.vector).length;
  const writer = new UnitWriter(decoded, parameters, memory, calls < VECTOR_SHARE * all.length);
  const code = structure(blocks, 0, (...each) => writer.block(...each));
  const source = `function unit${entry}() {
    let fuel = turn.fuel, executed = turn.executed, exit = 0, address = 0, discarded = 0;
    ${writer.locals.load()}
    unit: {\n${code}\n}
    ${writer.locals.store()}
    turn.fuel = fuel; turn.executed = executed;
    return exit;
  }`;
  return { source, bailouts: writer.bailouts };
}
