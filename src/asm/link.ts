/** Joins the assembled files: gives every label its address and fills in what waited for one. */
import { inputError } from '../diagnostics/errors.ts';
import type { SourcePosition } from '../diagnostics/source.ts';
import { INSTRUCTION_BYTES, REGISTER, TEXT_BASE } from '../machine/registers.ts';
import type { Assembly, DataFixup, OperandFixup } from './assembly.ts';
import type { ErrorLog } from './error-log.ts';
import { quote } from './lexer.ts';
import { fitsBits, partOf } from './operands.ts';
import type { Program } from './program.ts';

/** `$at`, then `$k1`, `$k0` and down to `$t0`: none of them is used without being named. */
const SCRATCH_CHOICES = [REGISTER.at, ...Array.from({ length: 20 }, (_, i) => 27 - i)];

/** The textbook's R1 is `$at`, so pseudo-instructions take a register that the program leaves alone. */
function assignScratch({ scratchUses, namedRegisters }: Assembly): void {
  const scratch = SCRATCH_CHOICES.find((register) => !namedRegisters.has(register));
  for (const { operands, index, position } of scratchUses) {
    if (scratch === undefined) {
      throw inputError(
        'this needs a scratch register, but the program uses $at (R1) and all of R8 to R27; leave one of them free',
        position,
      );
    }
    operands[index] = scratch;
  }
}

function shareSymbols({ symbols, data }: Assembly, errors: ErrorLog): void {
  for (const scope of symbols.scopes) {
    for (const name of scope.exported) {
      const definition = scope.definitions.get(name);
      if (definition) errors.attempt(() => symbols.export(definition));
    }
  }
  // Largest first, so that a name which several files ask for gets room for them all.
  const requests = symbols.scopes
    .flatMap((scope) => scope.common.map((request) => ({ ...request, scope })))
    .sort((a, b) => b.bytes - a.bytes);
  const strictest = new Map<string, number>();
  for (const { token, align } of requests)
    strictest.set(token.text, Math.max(align, strictest.get(token.text) ?? 1));
  for (const { token, bytes, shared, scope } of requests) {
    if (shared && symbols.find(token.text, scope)) continue;
    errors.attempt(() => {
      const address = data.allot(bytes, strictest.get(token.text)!, token);
      const definition = scope.define(token, address, true);
      if (shared) symbols.export(definition);
    });
  }
}

function isCodeAddress(address: number, { instructions }: Assembly): boolean {
  const index = (address - TEXT_BASE) / INSTRUCTION_BYTES;
  return (
    Number.isInteger(index) &&
    index >= 0 &&
    index <= instructions.length &&
    !instructions[index]?.joined
  );
}

function fixOperand(
  assembly: Assembly,
  { value, scope, operands, index, isJumpTarget, position }: OperandFixup,
): void {
  const sum = assembly.symbols.evaluate(value, scope);
  if (!fitsBits(sum, 32))
    throw inputError(`${sum} does not fit in 32 bits`, value.token ?? position);
  if (isJumpTarget && !isCodeAddress(Number(sum), assembly)) {
    throw inputError('this is not the address of an instruction', value.token ?? position);
  }
  operands[index] = partOf(Number(sum) | 0, value.part);
}

function fixDatum(
  assembly: Assembly,
  image: Buffer,
  { value, scope, address, bytes, repeats, position }: DataFixup,
): void {
  const sum = assembly.symbols.evaluate(value, scope);
  if (!fitsBits(sum, 8 * bytes))
    throw inputError(`${sum} does not fit in ${8 * bytes} bits`, position);
  const offset = address - assembly.data.base;
  image.fill(
    new Uint8Array(BigInt64Array.of(sum).buffer, 0, bytes),
    offset,
    offset + bytes * repeats,
  );
}

function findEntry(
  assembly: Assembly,
  addresses: ReadonlyMap<string, number>,
  start?: SourcePosition,
): number {
  if (assembly.instructions.length === 0)
    throw inputError('the program has no instructions', start);
  const name = ['main', '__start', 'MAIN', 'Main'].find((candidate) => addresses.has(candidate));
  if (!name) return TEXT_BASE;
  if (isCodeAddress(addresses.get(name)!, assembly)) return addresses.get(name)!;
  const token = assembly.symbols.scopes
    .find(({ definitions }) => definitions.has(name))
    ?.definitions.get(name)?.token;
  throw inputError(`${quote(name)} is in the data segment; put '.text' before it`, token);
}

/** `start` is where an error about the program as a whole points. */
export function link(
  assembly: Assembly,
  scope: Program['scope'],
  errors: ErrorLog,
  start?: SourcePosition,
): Program {
  const { instructions, symbols } = assembly;
  shareSymbols(assembly, errors);
  errors.attempt(() => assignScratch(assembly));
  const data = assembly.data.image();

  // An undefined label is reported at its first use only.
  const missing = new Set<string>();
  const fix = <Fixup extends OperandFixup | DataFixup>(
    fixups: Fixup[],
    apply: (fixup: Fixup) => void,
  ): void => {
    for (const fixup of fixups) {
      const name = fixup.value.labels.find(({ token }) => !symbols.find(token.text, fixup.scope))
        ?.token.text;
      if (name !== undefined && missing.has(name)) continue;
      if (name !== undefined) missing.add(name);
      errors.attempt(() => apply(fixup));
    }
  };
  fix(assembly.dataFixups, (fixup) => fixDatum(assembly, data, fixup));
  fix(assembly.operandFixups, (fixup) => fixOperand(assembly, fixup));
  errors.throwIfAny();

  const addresses = symbols.addresses();
  return {
    instructions,
    dataBase: assembly.data.base,
    data: new Uint8Array(data.buffer, data.byteOffset, data.length),
    symbols: addresses,
    entry: findEntry(assembly, addresses, start),
    scope,
    hasMarkers:
      scope === 'program' ||
      instructions.some(({ definition }) => definition.mnemonic === 'restart_on'),
  };
}
