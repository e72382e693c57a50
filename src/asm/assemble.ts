/**
 * The assembler's door. It reads each file once: what an instruction expands to never depends on
 * a label's address, so addresses are final as they are given out, and linking only fills them in.
 */
import { inputError } from '../diagnostics/errors.ts';
import type { SourceFile } from '../diagnostics/source.ts';
import type { Machine } from '../machine/machine.ts';
import type { Assembly, Unit } from './assembly.ts';
import { DataSegment } from './data-segment.ts';
import { ErrorLog } from './error-log.ts';
import { checkLatches } from './latches.ts';
import { link } from './link.ts';
import type { Program } from './program.ts';
import { FileReader, type ReadFile } from './read-file.ts';
import { Symbols } from './symbols.ts';
import { settleScope, type FilePart } from './whole-program.ts';

function checkBareRegisters({ bareRegisters, scope }: Unit): void {
  const token = bareRegisters.find(({ text }) => scope.definitions.has(text));
  if (!token) return;
  throw inputError(`'${token.text}' is both a register and a label here; rename the label`, token);
}

/** `sources` supplies the text of the files that `.file` names, and `readFile` serves `.include`. */
export function assemble(
  files: readonly SourceFile[],
  machine: Machine,
  sources: readonly SourceFile[] = [],
  readFile: ReadFile = () => undefined,
): Program {
  const errors = new ErrorLog();
  const assembly: Assembly = {
    machine,
    sources,
    instructions: [],
    data: new DataSegment(machine.memory.limitBytes),
    symbols: new Symbols(),
    operandFixups: [],
    dataFixups: [],
    scratchUses: [],
    namedRegisters: new Set(),
  };
  const parts: FilePart[] = [];
  for (const file of files) {
    const unit: Unit = {
      assembly,
      scope: assembly.symbols.newScope(),
      segment: 'text',
      autoAlign: true,
      wholeProgram: false,
      bundle: 'no operation comes before it',
      sourceFiles: new Map(),
      bareRegisters: [],
    };
    const start = assembly.instructions.length;
    assembly.data.startFile();
    new FileReader(unit, errors, readFile).read(file);
    errors.attempt(() => checkBareRegisters(unit));
    parts.push({ wholeProgram: unit.wholeProgram, first: assembly.instructions[start] });
  }
  const scope = settleScope(parts, errors);
  const program = link(assembly, scope, errors, files[0] && { file: files[0], line: 1, column: 1 });
  checkLatches(program, assembly);
  return program;
}
