/** Reads the text that `print.ts` writes. It checks syntax and names; `check.ts` checks the rest. */

import { inputError } from '../diagnostics/errors.ts';
import { sourceLines, type SourceFile } from '../diagnostics/source.ts';
import type { Global, Module, Relocation } from './ir.ts';
import { LineReader } from './line-reader.ts';
import { parseFunction } from './parse-function.ts';
import { FORMAT_LINE } from './print.ts';

export function parseModule(file: SourceFile): Module {
  const lines = sourceLines(file)
    .map((text, index) => new LineReader(file, index + 1, text))
    .filter((line) => !line.atEnd);
  const start = lines[0]?.position ?? { file, line: 1, column: 1 };
  if (lines[0]?.match(/rmark-ir \d+/y) !== FORMAT_LINE)
    throw inputError(`expected '${FORMAT_LINE}'`, start);
  lines[0].expectEnd();

  const module: Module = { functions: [], globals: [] };
  const files = new Map([[file.name, file]]);
  const defined = new Set<string>();
  for (let index = 1; index < lines.length; index++) {
    const line = lines[index];
    const { position } = line;
    let name: string;
    if (line.oneOf(['global', 'function'], "'global' or 'function'") === 'global') {
      module.globals.push(parseGlobal(line));
      name = module.globals.at(-1)!.name;
    } else {
      const first = index + 1;
      do index++;
      while (index < lines.length && !lines[index].match(/end\s*(;.*)?$/y));
      if (index === lines.length) throw inputError("this function has no 'end'", position);
      module.functions.push(parseFunction(line, lines.slice(first, index), files));
      name = module.functions.at(-1)!.name;
    }
    if (defined.has(name)) throw inputError(`@${name} is defined twice`, position);
    defined.add(name);
  }
  return module;
}

function parseGlobal(line: LineReader): Global {
  const name = line.symbolName();
  const size = line.field('size');
  const align = line.field('align');
  const exported = line.accept('exported');
  const constant = line.accept('constant');
  const digits = line.accept('bytes')
    ? line.require(/"[\da-f]*"/y, 'hexadecimal bytes').slice(1, -1)
    : '';
  if (digits.length % 2 !== 0) throw line.error('a byte takes two digits');
  const relocations: Relocation[] = [];
  while (line.accept('relocation')) {
    relocations.push({ offset: line.integer(), symbol: line.symbolName(), addend: line.integer() });
  }
  line.expectEnd();
  return {
    name,
    size,
    align,
    bytes: new Uint8Array(Buffer.from(digits, 'hex')),
    relocations,
    constant,
    exported,
  };
}
