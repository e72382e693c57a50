/** Turns one written instruction into rows of the instruction table. */
import { inputError, InputError } from '../diagnostics/errors.ts';
import type { SourcePosition } from '../diagnostics/source.ts';
import { didYouMean } from '../diagnostics/suggest.ts';
import { LOOP_CONTROL } from '../machine/instructions/scalar.ts';
import { INSTRUCTIONS, type InstructionDefinition } from '../machine/instructions/table.ts';
import { aluInputOf, latchPort, type Register } from '../machine/registers.ts';
import { MAX_INSTRUCTIONS, type Unit } from './assembly.ts';
import { isInRange, matchForm, mismatchError, tableForm, type Form } from './forms.ts';
import { quote, type Token } from './lexer.ts';
import {
  constant,
  knownWord,
  parseOperands,
  withPart,
  type Operand,
  type RegisterOperand,
  type Value,
} from './operands.ts';
import { PSEUDO_INSTRUCTIONS, SCRATCH, ZERO, type Emit } from './pseudo.ts';
import { allSpellings, readMnemonic, type Spelling } from './spellings.ts';
import { markBarrier } from './whole-program.ts';

const FORMS = new Map<InstructionDefinition, Form>();

function formOf(definition: InstructionDefinition): Form {
  if (!FORMS.has(definition)) FORMS.set(definition, tableForm(definition));
  return FORMS.get(definition)!;
}

const SYSTEM_INSTRUCTIONS = /^(?:m[ft]c0|eret|rfe|tlb(?:p|r|wi|wr))$/;

function unknownInstruction(token: Token, macros: Iterable<string>): InputError {
  const name = token.text.toLowerCase();
  if (SYSTEM_INSTRUCTIONS.test(name)) {
    return inputError(
      `${quote(name)} is not supported: the machine runs user programs only`,
      token,
    );
  }
  const hint = didYouMean(token.text, [...allSpellings().keys(), ...macros]);
  return inputError(`unknown instruction ${quote(token.text)}${hint}`, token);
}

/** Puts the operands of another spelling, or of a store written either way round, in table order. */
function reorder(operands: Operand[], { mnemonic, swapped }: Spelling): void {
  const definition = INSTRUCTIONS.get(mnemonic);
  if (!definition?.vector) return;
  const isIn = (file: string, operand?: Operand): boolean =>
    operand?.kind === 'register' && operand.file === file;
  const swap = (i: number): void => {
    if (i >= 0 && i + 1 < operands.length)
      [operands[i], operands[i + 1]] = [operands[i + 1], operands[i]];
  };
  if (swapped) swap(operands.length - (isIn('mask', operands.at(-1)) ? 3 : 2));
  if (definition.access?.direction === 'store') {
    const stored = definition.operands[0].kind === 'mask' ? 'mask' : 'vector';
    const registerFirst = definition.operands[0].kind === stored;
    if (
      !isIn(stored, operands[registerFirst ? 0 : 1]) &&
      isIn(stored, operands[registerFirst ? 1 : 0])
    )
      swap(0);
  }
}

class Encoder {
  private readonly position: SourcePosition;

  constructor(
    private readonly unit: Unit,
    private readonly written: Token,
  ) {
    this.position = { file: written.file, line: written.line, column: written.column };
  }

  encode(mnemonic: string, operands: readonly Operand[]): void {
    const definition = INSTRUCTIONS.get(mnemonic);
    const form = definition && formOf(definition);
    if (definition?.vector || this.waitsForVectors(mnemonic)) this.requireVectorUnit(this.written);
    if (LOOP_CONTROL.includes(definition!)) this.requireSlots(this.written);
    const declared = mnemonic === 'restart_on' ? operands.slice(1) : undefined;
    const fitted = form && matchForm(form, declared ? operands.slice(0, 1) : operands);
    if (fitted) return this.append(definition!, fitted, declared);
    const pseudoForms = PSEUDO_INSTRUCTIONS.get(mnemonic) ?? [];
    for (const pseudo of pseudoForms) {
      const values = matchForm(pseudo, operands);
      if (values) return pseudo.expand(this.emit, ...values);
    }
    throw mismatchError(this.written, form ? [form, ...pseudoForms] : pseudoForms, operands);
  }

  private readonly emit: Emit = (mnemonic, ...operands) =>
    this.encode(
      mnemonic,
      operands.map((operand) => (typeof operand === 'number' ? constant(operand) : operand)),
    );

  private requireVectorUnit(token: Token): void {
    const { machine } = this.unit.assembly;
    if (machine.vector) return;
    throw inputError(
      `${quote(token.text)} needs a vector unit, and the target '${machine.name}' has none`,
      token,
    );
  }

  /** The scalar machine takes these as having nothing to wait for. On a VLIW machine they would mislead. */
  private waitsForVectors(mnemonic: string): boolean {
    const { vliw } = this.unit.assembly.machine;
    return vliw !== undefined && (mnemonic === 'vsync' || mnemonic === 'commitbar_loop');
  }

  private requireSlots(token: Token): void {
    const { machine } = this.unit.assembly;
    if (machine.vliw) return;
    throw inputError(
      `${quote(token.text)} needs a VLIW machine, and the target '${machine.name}' is none; try --target vliw`,
      token,
    );
  }

  private checkRegister({ file, number, token = this.written }: RegisterOperand): void {
    const { machine, namedRegisters } = this.unit.assembly;
    if (file === 'general') namedRegisters.add(number);
    if (file === 'general' && aluInputOf(number)) this.requireSlots(token);
    if (file === 'general' && latchPort(number) && machine.vliw)
      throw inputError(
        `on a VLIW machine each slot has its own ALU inputs, such as int1.${latchPort(number)}`,
        token,
      );
    if (file === 'vector' || file === 'mask') this.requireVectorUnit(token);
    if (file === 'vector' && number >= machine.vector!.registers) {
      const registers = `v0 to v${machine.vector!.registers - 1}`;
      throw inputError(
        `the target '${machine.name}' has no ${quote(token.text)}, only ${registers}`,
        token,
      );
    }
  }

  /** An address as a 16-bit offset from a register, reached through the scratch register if far. */
  private shorten(operand: Operand): (Value | RegisterOperand)[] {
    const [offset, base] =
      operand.kind === 'address' ? [operand.offset, operand.base] : [operand as Value, ZERO];
    if (base.token && base.token === operand.token) this.unit.bareRegisters.push(base.token);
    if (isInRange(offset, -0x8000, 0x7fff)) return [offset, base];
    if (offset.part) throw inputError(`${offset.part} cannot be an offset`, offset.token);
    this.emit('lui', SCRATCH, withPart(offset, '%hi'));
    if (base.number !== 0) this.emit('addu', SCRATCH, SCRATCH, base);
    return [withPart(offset, '%lo'), SCRATCH];
  }

  private declare(operand: Operand): Register {
    if (operand.kind !== 'register' || (operand.file !== 'vector' && operand.file !== 'mask')) {
      throw inputError('only vector and mask registers can be declared live', operand.token);
    }
    this.checkRegister(operand);
    return { file: operand.file, number: operand.number };
  }

  private append(
    definition: InstructionDefinition,
    fitted: readonly Operand[],
    live?: readonly Operand[],
  ): void {
    const { unit, position } = this;
    const { assembly, scope, source } = unit;
    const parts: (Value | RegisterOperand)[] = [];
    for (const operand of fitted) {
      if (definition.operands[parts.length].name === 'offset') parts.push(...this.shorten(operand));
      else if (operand.kind === 'pair') parts.push(operand.base, operand.second);
      else parts.push(operand as Value | RegisterOperand);
    }
    const operands = parts.map(() => 0);
    parts.forEach((part, index) => {
      if (part === SCRATCH) assembly.scratchUses.push({ operands, index, position });
      else if (part.kind === 'register') {
        this.checkRegister(part);
        operands[index] = part.number;
      } else {
        const isJumpTarget = definition.operands[index].kind === 'label';
        const word = isJumpTarget ? undefined : knownWord(part);
        if (word !== undefined) operands[index] = word;
        else
          assembly.operandFixups.push({
            operands,
            index,
            value: part,
            scope,
            position,
            isJumpTarget,
          });
      }
    });
    if (
      (definition.mnemonic === 'ext' || definition.mnemonic === 'ins') &&
      operands[2] + operands[3] > 32
    ) {
      throw inputError('the bit field runs past bit 31', position);
    }
    if (assembly.instructions.length >= MAX_INSTRUCTIONS) {
      throw inputError(
        `the program is longer than the limit of ${MAX_INSTRUCTIONS} instructions`,
        position,
      );
    }
    const declared = live?.map((operand) => this.declare(operand));
    const region = live && unit.region;
    if (live) unit.region = undefined;
    assembly.instructions.push({
      definition,
      operands,
      declared,
      position,
      source,
      region,
      barrier: false,
    });
  }
}

/** Whether the tokens are a mnemonic with operands that it takes, whatever the machine and labels. */
export function isWellFormed(tokens: readonly Token[]): boolean {
  const { spelling } = readMnemonic(tokens[0].text);
  if (!spelling) return false;
  let operands: Operand[];
  try {
    operands = parseOperands(tokens, 1, new Map());
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
  reorder(operands, spelling);
  const { mnemonic } = spelling;
  const declared = mnemonic === 'restart_on' ? operands.splice(1) : [];
  const definition = INSTRUCTIONS.get(mnemonic);
  const fits = (form: Form): boolean => matchForm(form, operands) !== undefined;
  if (declared.some(({ kind }) => kind !== 'register')) return false;
  if (definition && fits(formOf(definition))) return true;
  return PSEUDO_INSTRUCTIONS.get(mnemonic)?.some(fits) ?? false;
}

/** `macros` gives the names of the file's macros, in case the mnemonic is one of them mistyped. */
export function assembleInstruction(
  unit: Unit,
  tokens: readonly Token[],
  macros: Iterable<string>,
): void {
  const [head] = tokens;
  const { spelling, barrier } = readMnemonic(head.text);
  if (!spelling) throw unknownInstruction(head, macros);
  if (unit.segment !== 'text') {
    // Going on as if it were there keeps one mistake from being reported on every line.
    unit.segment = 'text';
    throw inputError("an instruction cannot go in the data segment; put '.text' before it", head);
  }
  const operands = parseOperands(tokens, 1, unit.scope.constants);
  reorder(operands, spelling);
  const target = operands[0]?.token;
  const returns = spelling.mnemonic === 'j' && /^(?:ra|r31)$/i.test(target?.text ?? '');
  if (returns) unit.bareRegisters.push(target!);
  new Encoder(unit, head).encode(returns ? 'jr' : spelling.mnemonic, operands);
  markBarrier(unit, head, barrier);
}
