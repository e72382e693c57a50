/** Input files and places in them, which every stage carries along for its messages. */

/** A decoded input. `text` is empty when only the name is known, as after a `.file` directive. */
export interface SourceFile {
  readonly name: string;
  readonly text: string;
}

/** Lines and columns count from 1. */
export interface SourcePosition {
  readonly file: SourceFile;
  readonly line: number;
  readonly column: number;
}

const splitFiles = new WeakMap<SourceFile, string[]>();

export function sourceLines(file: SourceFile): readonly string[] {
  let lines = splitFiles.get(file);
  if (!lines) splitFiles.set(file, (lines = file.text.split(/\r\n|\r|\n/)));
  return lines;
}

export function sourceLine(position: SourcePosition): string {
  return sourceLines(position.file)[position.line - 1] ?? '';
}

export function describePosition({ file, line, column }: SourcePosition): string {
  return `${file.name}:${line}:${column}`;
}
