/** A cursor over one line of IR text. Every complaint points at a column. */

import { inputError, type InputError } from '../diagnostics/errors.ts';
import type { SourceFile, SourcePosition } from '../diagnostics/source.ts';

const WORD = /[A-Za-z_]\w*/y;
const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/y;
const INTEGER = /-?\d{1,15}(?!\d)/y;

export class LineReader {
  private offset = 0;

  constructor(
    private readonly file: SourceFile,
    private readonly line: number,
    private readonly text: string,
  ) {}

  get position(): SourcePosition {
    this.skipSpace();
    return { file: this.file, line: this.line, column: this.offset + 1 };
  }

  /** A `;` starts a comment. */
  get atEnd(): boolean {
    this.skipSpace();
    return this.offset === this.text.length || this.text[this.offset] === ';';
  }

  error(message: string): InputError {
    return inputError(message, this.position);
  }

  /** Patterns are sticky. */
  peek(pattern: RegExp): string | undefined {
    this.skipSpace();
    pattern.lastIndex = this.offset;
    return pattern.exec(this.text)?.[0];
  }

  match(pattern: RegExp): string | undefined {
    const text = this.peek(pattern);
    this.offset += text?.length ?? 0;
    return text;
  }

  require(pattern: RegExp, what: string): string {
    const text = this.match(pattern);
    if (text === undefined) throw this.error(`expected ${what}`);
    return text;
  }

  /** Takes a keyword or a punctuation mark, if it comes next. */
  accept(token: string): boolean {
    const word = this.peek(WORD);
    const found = word === undefined ? this.text.startsWith(token, this.offset) : word === token;
    if (found) this.offset += token.length;
    return found;
  }

  expect(token: string): void {
    if (!this.accept(token)) throw this.error(`expected '${token}'`);
  }

  expectEnd(): void {
    if (!this.atEnd) throw this.error('expected the end of the line');
  }

  oneOf<T extends string>(choices: readonly T[], what: string): T {
    const choice = choices.find((each) => this.accept(each));
    if (choice === undefined) throw this.error(`expected ${what}`);
    return choice;
  }

  integer(): number {
    return Number(this.require(INTEGER, 'an integer'));
  }

  /** The count that follows a keyword. */
  field(keyword: string): number {
    this.expect(keyword);
    return Number(this.require(/\d{1,10}(?!\d)/y, 'a count'));
  }

  optionalString(): string | undefined {
    return this.peek(STRING) === undefined ? undefined : (this.json(STRING) as string);
  }

  /** A word, or any text in quotes. */
  name(): string {
    return this.optionalString() ?? this.require(WORD, 'a name');
  }

  symbolName(): string {
    this.expect('@');
    return this.name();
  }

  json(pattern: RegExp): unknown {
    const { position } = this;
    const text = this.require(pattern, 'JSON');
    try {
      return JSON.parse(text);
    } catch {
      throw inputError('malformed JSON', position);
    }
  }

  list<T>(item: () => T): T[] {
    const items = [item()];
    while (this.accept(',')) items.push(item());
    return items;
  }

  private skipSpace(): void {
    while (this.text[this.offset] === ' ' || this.text[this.offset] === '\t') this.offset++;
  }
}
