/** Assembly text in aligned columns, with comments that no source text can break out of. */

import { sourceLine, type SourceFile, type SourcePosition } from '../../diagnostics/source.ts';
import type { Module } from '../../ir/ir.ts';
import { assemblyName } from '../../machine/names.ts';

const INDENT = ' '.repeat(8);
const JOINED = '|| '.padStart(INDENT.length);
const MNEMONIC_WIDTH = 12;
const COMMENT_COLUMN = 48;
const COMMENT_WIDTH = 120;

/** SPIM reads only ASCII, and a line break would end the comment. */
function printable(text: string): string {
  const plain = text.replace(/\s/g, ' ').replace(/[^ -~]/g, '?');
  return plain.length > COMMENT_WIDTH ? `${plain.slice(0, COMMENT_WIDTH - 3)}...` : plain;
}

export class Listing {
  private readonly lines: string[] = [];
  private readonly files = new Map<string, number>();
  private readonly labels: Set<string>;
  /** For each stem, the number that its next label tries. */
  private readonly counts = new Map<string, number>();
  private position = '';

  constructor(module: Module) {
    const symbols = [...module.functions, ...module.globals];
    this.labels = new Set(symbols.map(({ name }) => assemblyName(name)));
  }

  /** A label that nothing else has: the stem, then a number if the stem is taken. */
  newLabel(wanted: string): string {
    const stem = wanted.replace(/[^\w.]/g, '_');
    for (let count = this.counts.get(stem) ?? 1; ; count++) {
      const label = assemblyName(count === 1 ? stem : `${stem}${count}`);
      if (this.labels.has(label)) continue;
      this.labels.add(label);
      this.counts.set(stem, count + 1);
      return label;
    }
  }

  /** With `joined`, the statement continues the bundle above it. */
  statement(mnemonic: string, operands = '', comment = '', joined = false): void {
    const code =
      `${joined ? JOINED : INDENT}${mnemonic.padEnd(MNEMONIC_WIDTH)} ${operands}`.trimEnd();
    const remark = printable(comment).trim();
    this.lines.push(remark ? `${code.padEnd(COMMENT_COLUMN - 1)} # ${remark}` : code);
  }

  label(name: string): void {
    this.lines.push(`${name}:`);
  }

  comment(text: string, indented = false): void {
    this.lines.push(`${indented ? INDENT : ''}# ${printable(text)}`.trimEnd());
  }

  blank(): void {
    this.lines.push('');
  }

  /** Ties what follows to a source line, unless it already is. */
  locate(position: SourcePosition): void {
    const operands = `${this.fileNumber(position.file)} ${position.line}`;
    if (operands !== this.position) this.statement('.loc', operands, sourceLine(position));
    this.position = operands;
  }

  private fileNumber({ name }: SourceFile): number {
    if (!this.files.has(name)) {
      this.files.set(name, this.files.size + 1);
      const escaped = name.replace(/["\\]/g, '\\$&').replace(/\p{Cc}/gu, '?');
      this.statement('.file', `${this.files.size} "${escaped}"`);
    }
    return this.files.get(name)!;
  }

  toString(): string {
    return `${this.lines.join('\n')}\n`;
  }
}
