/**
 * Bundles and predicates. Whatever gets through fits the machine's slots, so the simulator never
 * has to ask which slot an operation is in.
 */
import { inputError } from '../diagnostics/errors.ts';
import { INSTRUCTIONS } from '../machine/instructions/table.ts';
import type { Machine, Vliw } from '../machine/machine.ts';
import { aluInputOf, parseRegister, registerName, type AluInput } from '../machine/registers.ts';
import { latencyOf, portOf, slotOf, standsAlone } from '../machine/vliw.ts';
import type { Unit } from './assembly.ts';
import { assembleInstruction } from './instructions.ts';
import { quote, unexpected, type Token } from './lexer.ts';
import type { Instruction } from './program.ts';

const SEPARATOR = '||';

function hasPredicate([open, register, close, mnemonic]: readonly Token[]): boolean {
  const guarded = open.text === '(' && close?.text === ')' && mnemonic?.kind === 'word';
  return guarded && register.kind === 'word';
}

/** Whether a statement uses the notation that only a VLIW machine has. */
export function isBundled(tokens: readonly Token[]): boolean {
  return hasPredicate(tokens) || tokens.some(({ text }) => text === SEPARATOR);
}

function readPredicate({ assembly }: Unit, token: Token): number {
  const register = parseRegister(token.text);
  if (register?.file !== 'general' || aluInputOf(register.number))
    throw inputError(`a predicate is a general register, and ${quote(token.text)} is none`, token);
  assembly.namedRegisters.add(register.number);
  return register.number;
}

/** Checks an operation's use of ALU inputs, and gives the one that ties it to a slot, if any. */
function tiedInput(operation: Instruction, { name, vliw }: Machine): AluInput | undefined {
  const { definition, operands, position } = operation;
  let tied: AluInput | undefined;
  definition.operands.forEach((operand, place) => {
    const number = operands[place];
    const input = operand.kind === 'general' ? aluInputOf(number) : undefined;
    if (!input) return;
    const fail = (problem: string): never => {
      throw inputError(`${registerName({ file: 'general', number })} ${problem}`, position);
    };
    if (!vliw!.aluInputs) fail('is an ALU input, and vliw.aluInputs is false');
    if (input.index >= vliw!.slots[input.slot] || (input.slot === 'load' && input.port === 'rt'))
      fail(`does not exist on the target '${name}'`);
    if (operand.role === 'write') return;
    if (operand.role === 'update')
      fail(`cannot be the destination of '${definition.mnemonic}', which keeps part of it`);
    if (input.slot !== slotOf(definition))
      fail(
        `cannot be read by '${definition.mnemonic}', which takes one of the ${slotOf(definition)} slots`,
      );
    if (input.port !== portOf(operand.name))
      fail(
        `cannot be this operand of '${definition.mnemonic}', which arrives through .${portOf(operand.name)}`,
      );
    if (tied && tied.index !== input.index)
      fail('is an input of another slot than the other operand');
    tied = input;
  });
  return tied;
}

function checkFits(
  operation: Instruction,
  earlier: readonly Instruction[],
  machine: Machine,
): void {
  const { definition, position } = operation;
  const fail = (message: string): never => {
    throw inputError(message, position);
  };
  const tied = tiedInput(operation, machine);
  if (earlier.length === 0) return;
  const bundle = [...earlier, operation].map((each) => each.definition);
  const loner = bundle.find((each) => standsAlone(each) || each.mnemonic === 'nop');
  if (loner) fail(`'${loner.mnemonic}' must be alone in its bundle`);
  if (bundle.filter(({ flow }) => flow !== 'next').length > 1)
    fail('a bundle may hold only one branch, jump or call');
  const slot = slotOf(definition);
  const most = machine.vliw!.slots[slot];
  const rivals = earlier.filter((each) => slotOf(each.definition) === slot);
  if (rivals.length >= most)
    fail(`too many ${slot} operations in this bundle: vliw.slots.${slot} is ${most}`);
  if (tied && rivals.some((each) => tiedInput(each, machine)?.index === tied.index))
    fail(`two operations of this bundle read the inputs of ${slot} slot ${tied.index + 1}`);
}

/** Each operation of a pseudo-instruction waits for the one before, so it means what it always does. */
function spaceOut(expansion: readonly Instruction[], vliw: Vliw): Instruction[] {
  return expansion.flatMap((operation, index) => {
    const { definition, position, source } = operation;
    const wait = index + 1 < expansion.length ? latencyOf(definition, vliw) - 1 : 0;
    const nop = { definition: INSTRUCTIONS.get('nop')!, operands: [], position, source };
    return [operation, ...Array.from({ length: wait }, () => ({ ...nop }))];
  });
}

function addOperation(
  unit: Unit,
  written: Token[],
  macros: Iterable<string>,
  joins: boolean,
): void {
  const { instructions, machine } = unit.assembly;
  const predicate = hasPredicate(written) ? readPredicate(unit, written[1]) : undefined;
  const tokens = predicate === undefined ? written : written.slice(3);
  const [head] = tokens;
  if (head.kind !== 'word') throw unexpected(head, 'an operation');
  const start = instructions.length;
  assembleInstruction(unit, tokens, macros);
  const expansion = instructions.splice(start);
  if (expansion.length > 1) {
    if (joins || predicate !== undefined) {
      const use = joins ? 'share a bundle' : 'have a predicate';
      const message = `${quote(head.text)} stands for ${expansion.length} operations here, so it cannot ${use}`;
      throw inputError(message, head);
    }
    for (const operation of expansion) tiedInput(operation, machine);
    instructions.push(...spaceOut(expansion, machine.vliw!));
    unit.bundle = `${quote(head.text)} stands for ${expansion.length} operations there`;
    return;
  }
  const [operation] = expansion;
  if (predicate !== undefined && !operation.definition.access)
    throw inputError('only a load or a store can have a predicate', written[0]);
  const earlier = unit.bundle as Instruction[];
  checkFits(operation, earlier, machine);
  const placed = { predicate, joined: earlier.length > 0, ...operation };
  instructions.push(placed);
  earlier.push(placed);
}

/** Assembles a line of operations, which starts a bundle unless it starts with `||`. */
export function assembleBundle(
  unit: Unit,
  tokens: readonly Token[],
  macros: Iterable<string>,
): void {
  const { machine } = unit.assembly;
  if (!machine.vliw) {
    const separator = tokens.find(({ text }) => text === SEPARATOR);
    const message = `${separator ? 'a bundle' : 'a predicate'} needs a VLIW machine, and the target '${machine.name}' is none; try --target vliw`;
    throw inputError(message, separator ?? tokens[0]);
  }
  if (tokens[0].text !== SEPARATOR) unit.bundle = [];
  for (let start = 0; start < tokens.length;) {
    const first = tokens[start];
    const joins = first.text === SEPARATOR;
    let end = start + 1;
    while (end < tokens.length && tokens[end].text !== SEPARATOR) end++;
    const written = tokens.slice(joins ? start + 1 : start, end);
    if (written.length === 0) throw inputError("expected an operation after '||'", first);
    if (typeof unit.bundle === 'string')
      throw inputError(`'||' cannot continue a bundle: ${unit.bundle}`, first);
    addOperation(unit, written, macros, joins);
    start = end;
  }
}
