/**
 * `alu.rs` and `alu.rt` hold a value only until the next instruction, which reads it through that
 * input. The assembler proves that, so the simulator can treat them as registers.
 */
import { inputError } from '../diagnostics/errors.ts';
import { INSTRUCTION_BYTES, latchPort, TEXT_BASE } from '../machine/registers.ts';
import { portOf } from '../machine/vliw.ts';
import type { Assembly } from './assembly.ts';
import type { Instruction, Program } from './program.ts';

function writes({ definition, operands }: Instruction, latch: number): boolean {
  return definition.operands.some(
    ({ kind, role }, place) => kind === 'general' && role === 'write' && operands[place] === latch,
  );
}

/**
 * Where control may arrive from afar: the targets of jumps, and the labels that operands and data name.
 * Any other sum is left out, since a prefetch of code names its page by one.
 */
function namedAddresses({ operandFixups, dataFixups, symbols }: Assembly): Set<number> {
  const fixups = [
    ...operandFixups.filter(({ isJumpTarget, value }) => isJumpTarget || value.constant === 0n),
    ...dataFixups,
  ];
  return new Set(fixups.map(({ value, scope }) => Number(symbols.evaluate(value, scope))));
}

function problem(
  program: Program,
  index: number,
  place: number,
  isNamed: (address: number) => boolean,
): string | undefined {
  const { definition, operands } = program.instructions[index];
  const { name, role } = definition.operands[place];
  if (program.scope !== 'program') return "is temporary state, which needs '.scope program'";
  if (definition.vector || role === 'update')
    return `cannot be an operand of '${definition.mnemonic}'`;
  if (role === 'write') return undefined;
  if (portOf(name) !== latchPort(operands[place]))
    return `cannot be this operand of '${definition.mnemonic}', which arrives through alu.${portOf(name)}`;
  const before = program.instructions[index - 1];
  if (!before || !writes(before, operands[place]))
    return 'holds nothing here: the instruction just before must write it';
  const address = TEXT_BASE + INSTRUCTION_BYTES * index;
  if (before.definition.flow !== 'next' || address === program.entry || isNamed(address))
    return 'holds nothing when a jump or a restart arrives here';
  return before.barrier ? 'does not survive the barrier that writes it' : undefined;
}

export function checkLatches(program: Program, assembly: Assembly): void {
  let named: Set<number> | undefined;
  const isNamed = (address: number): boolean => (named ??= namedAddresses(assembly)).has(address);
  program.instructions.forEach(({ definition, operands, position }, index) => {
    operands.forEach((number, place) => {
      const port = latchPort(number);
      if (!port || definition.operands[place].kind !== 'general') return;
      const found = problem(program, index, place, isNamed);
      if (found) throw inputError(`alu.${port} ${found}`, position);
    });
  });
}
