/** One machine instruction as assembly statements, with the bytes that they can assemble to. */

import { BARRIER_SUFFIX } from '../../machine/instructions/table.ts';
import { INSTRUCTION_BYTES } from '../../machine/registers.ts';
import type { MachineBlock, MachineInstruction } from '../machine-ir.ts';
import { fitsSigned16, fitsUnsigned16 } from '../machine-ir.ts';
import { AT, isSpecial, isVectorState, registerName, ZERO } from '../registers.ts';
import { symbolPlus } from './data.ts';

/** Blocks have labels, and so do the restart point of a `restart_on` and the table of a `table`. */
export type Labels = Map<MachineBlock | MachineInstruction, string>;

export interface Statement {
  readonly mnemonic: string;
  readonly operands: string;
  /** At most, once a pseudo-instruction has expanded. */
  readonly bytes: number;
}

const OPPOSITES = new Map(
  [
    ['beq', 'bne'],
    ['bltz', 'bgez'],
    ['blez', 'bgtz'],
    ['bc1t', 'bc1f'],
  ].flatMap(([a, b]): [string, string][] => [
    [a, b],
    [b, a],
  ]),
);

function statement(mnemonic: string, operands: string, count = 1): Statement {
  return { mnemonic, operands, bytes: count * INSTRUCTION_BYTES };
}

/** Of a branch that is followed by a jump, the branch is the barrier. */
export function statementsFor(
  instruction: MachineInstruction,
  next: MachineBlock | undefined,
  labels: Labels,
): Statement[] {
  const statements = unmarkedStatements(instruction, next, labels);
  if (!instruction.barrier) return statements;
  return statements.with(0, {
    ...statements[0],
    mnemonic: statements[0].mnemonic + BARRIER_SUFFIX,
  });
}

function unmarkedStatements(
  instruction: MachineInstruction,
  next: MachineBlock | undefined,
  labels: Labels,
): Statement[] {
  const { opcode, uses, region, targets } = instruction;
  if (region) {
    const kept = region.inputs.map(({ location }) => location).filter(isVectorState);
    return [statement(opcode, [labels.get(instruction), ...kept.map(registerName)].join(', '))];
  }
  if (opcode === 'table' && uses[0] === AT) return [statement('jr', '$at')];
  if (opcode === 'table') {
    const load = statement('lw', `$at, ${labels.get(instruction)}(${registerName(uses[0])})`, 3);
    return [load, statement('jr', '$at')];
  }
  if (targets) return jumpStatements(instruction, next, (block) => labels.get(block)!);
  return [plainStatement(instruction)];
}

export function plainStatement(instruction: MachineInstruction): Statement {
  const { opcode, symbol, immediate = 0 } = instruction;
  const expands =
    opcode === 'li'
      ? !fitsSigned16(immediate) && !fitsUnsigned16(immediate)
      : symbol !== undefined && opcode !== 'jal';
  const predicate = instruction.predicated ? `(${registerName(instruction.uses.at(-1)!)}) ` : '';
  return statement(predicate + opcode, operandsOf(instruction), expands ? 2 : 1);
}

function operandsOf({ opcode, defs, uses, syntax, symbol, immediate }: MachineInstruction): string {
  let number = immediate === undefined ? '' : String(immediate);
  if (symbol !== undefined) number = symbolPlus(symbol, immediate ?? 0);
  else if (opcode === 'li' && Math.abs(immediate!) >= 2 ** 24) {
    number = `0x${(immediate! >>> 0).toString(16)}`;
  }
  if (syntax === undefined) {
    const named = [...defs, ...uses].filter((register) => !isSpecial(register)).map(registerName);
    return (number ? [...named, number] : named).join(', ');
  }
  return syntax.replace(/%i|%([duh])(\d)/g, (_, role?: string, index?: string) => {
    if (!role) return number;
    return registerName((role === 'd' ? defs : uses)[Number(index)] + (role === 'h' ? 1 : 0));
  });
}

/** The blocks that a jump or branch must name, given the one that follows it. */
export function namedTargets(
  { opcode, targets = [] }: MachineInstruction,
  next: MachineBlock | undefined,
): MachineBlock[] {
  // `brlc` has no opposite, and counts even when it goes nowhere.
  if (opcode === 'brlc') return targets.filter((target, k) => k === 0 || target !== next);
  return opcode === 'table' ? targets : [...new Set(targets)].filter((target) => target !== next);
}

/** Whether it is a jump or a branch that needs no statement. */
export function fallsThrough(last: MachineInstruction, next: MachineBlock | undefined): boolean {
  return last.targets !== undefined && namedTargets(last, next).length === 0;
}

function jumpStatements(
  instruction: MachineInstruction,
  next: MachineBlock | undefined,
  labelOf: (block: MachineBlock) => string,
): Statement[] {
  const { opcode, uses, targets } = instruction;
  const named = namedTargets(instruction, next);
  if (opcode === 'brlc') return named.map((to, k) => statement(k ? 'j' : opcode, labelOf(to)));
  if (new Set(targets).size === 1) return named.map((block) => statement('j', labelOf(block)));
  // When neither follows, the branch goes to the one in the deeper loop.
  const [taken, other] = named.toSorted((a, b) => (b.loop?.depth ?? 0) - (a.loop?.depth ?? 0));
  const mnemonic = taken === targets![0] ? opcode : OPPOSITES.get(opcode)!;
  const againstZero = uses[1] === ZERO;
  const registers = uses.slice(0, againstZero ? 1 : 2).filter((register) => !isSpecial(register));
  const operands = [...registers.map(registerName), labelOf(taken)].join(', ');
  const branch = statement(againstZero ? `${mnemonic}z` : mnemonic, operands);
  return other ? [branch, statement('j', labelOf(other))] : [branch];
}
