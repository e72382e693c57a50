/**
 * The instruction table: each real instruction once, under one lower-case mnemonic. The assembler,
 * the checkers, the tracer and the engines all derive from it. Pseudo-instructions and other
 * spellings (`addv.d`, `lv.d`, `lv.s`, `mtc1 vlr, rs`, `jalr rs`) belong to the assembler.
 */
import { registerName, type Register, type RegisterFile } from '../registers.ts';
import type { Instruction, InstructionDefinition, Operand, OperandKind } from './definition.ts';
import { SCALAR_INSTRUCTIONS } from './scalar.ts';
import { VECTOR_INSTRUCTIONS } from './vector.ts';

export type {
  Access,
  Flow,
  Implicit,
  Instruction,
  InstructionDefinition,
  Operand,
  OperandKind,
} from './definition.ts';

export const INSTRUCTIONS: ReadonlyMap<string, InstructionDefinition> = new Map(
  [...SCALAR_INSTRUCTIONS, ...VECTOR_INSTRUCTIONS].map((row) => [row.mnemonic, row]),
);

export const BARRIER_SUFFIX = '.bar';

const FILES: Partial<Record<OperandKind, RegisterFile>> = {
  general: 'general',
  single: 'float',
  double: 'float',
  vector: 'vector',
  mask: 'mask',
};

/** The value of the operand that the syntax calls `name`, if there is one. */
export function operandNamed(
  { definition, operands }: Instruction,
  name: string,
): number | undefined {
  const index = definition.operands.findIndex((operand) => operand.name === name);
  return index < 0 ? undefined : operands[index];
}

/** The registers that an instruction reads or writes, `$ra`, `vm` and both halves of a double too. */
export function registersUsed(
  { definition, operands, predicate }: Instruction,
  use: 'read' | 'write',
): Register[] {
  const registers: Register[] = [];
  definition.operands.forEach(({ kind, role }, index) => {
    const file = FILES[kind];
    if (!file || (role !== use && role !== 'update')) return;
    registers.push({ file, number: operands[index] });
    if (kind === 'double') registers.push({ file, number: operands[index] + 1 });
  });
  if (use === 'read' && predicate !== undefined)
    registers.push({ file: 'general', number: predicate });
  const implicit = use === 'read' ? definition.reads : definition.writes;
  if (implicit.includes('ra')) registers.push({ file: 'general', number: 31 });
  if (implicit.includes('vm')) registers.push({ file: 'mask', number: 0 });
  return registers;
}

export function formatAddress(address: number): string {
  return `0x${(address >>> 0).toString(16).padStart(8, '0')}`;
}

/** Text that the assembler reads back, given a `labelAt` that knows the labels. */
export function formatInstruction(
  { definition, operands, declared = [], predicate, barrier }: Instruction,
  labelAt: (address: number) => string | undefined = () => undefined,
): string {
  const format = ({ kind }: Operand, value: number): string => {
    const file = FILES[kind];
    if (file) return registerName({ file, number: value });
    return kind === 'label' ? (labelAt(value) ?? formatAddress(value)) : String(value);
  };
  let index = 0;
  const text = definition.syntax.replace(
    /\[(, )?[a-z]+(,)?\]|[a-z]+/g,
    (_, before = '', after = '') => {
      const [operand, value] = [definition.operands[index], operands[index++]];
      return operand.optional && value === 0 ? '' : before + format(operand, value) + after;
    },
  );
  const guard =
    predicate === undefined ? '' : `(${registerName({ file: 'general', number: predicate })}) `;
  return [
    `${guard}${definition.mnemonic}${barrier ? BARRIER_SUFFIX : ''} ${text.trim()}`.trim(),
    ...declared.map(registerName),
  ].join(', ');
}
