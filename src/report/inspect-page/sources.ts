/** The source files of a page, with one number for each line of them all, by which panes are linked. */

import { sourceLines, type SourceFile, type SourcePosition } from '../../diagnostics/source.ts';

export class Sources {
  readonly files: SourceFile[] = [];
  private readonly offsets = new Map<string, { before: number; count: number }>();

  /** A file whose text is not known, as when IR names one, is left out. */
  constructor(files: Iterable<SourceFile>) {
    let before = 0;
    for (const file of files) {
      if (file.text === '' || this.offsets.has(file.name)) continue;
      const count = sourceLines(file).length;
      this.files.push(file);
      this.offsets.set(file.name, { before, count });
      before += count;
    }
  }

  /** In one file, it is the line's own number. */
  key(position: Omit<SourcePosition, 'column'> | undefined): number | undefined {
    const offset = position && this.offsets.get(position.file.name);
    return offset && position.line <= offset.count ? offset.before + position.line : undefined;
  }

  /** For sorting into the order of the page. What has no source text comes last. */
  readonly compare = (...pair: { origin: SourcePosition }[]): number => {
    const [a, b] = pair.map(({ origin }) => this.key(origin) ?? Number.MAX_SAFE_INTEGER);
    return a - b;
  };

  /** Names the file only if there are several. */
  describe({ file, line }: SourcePosition): string {
    return this.files.length === 1 && this.offsets.has(file.name)
      ? `line ${line}`
      : `${file.name.split(/[\\/]/).at(-1)}:${line}`;
  }
}
