/**
 * Splits a file into preprocessing tokens. It never refuses a character, since skipped groups may
 * hold any text: what is not C becomes an `other` token, which the parser names.
 */

import type { SourceFile } from '../../diagnostics/source.ts';
import type { Location, Reporter } from '../reporter.ts';

type TokenKind = 'identifier' | 'number' | 'character' | 'string' | 'punctuator' | 'other';

export interface Token extends Location {
  readonly kind: TokenKind;
  readonly text: string;
  readonly spaceBefore: boolean;
  /** A macro's name met inside its own expansion, which is never expanded again. */
  readonly painted: boolean;
  /** On a `}`: the `#pragma pack` in force. */
  readonly pack?: number;
}

const WORD = /[A-Za-z_]\w*/y;
const NUMBER = /\.?\d[\w.]*/y;
const NUMBER_TAIL = /(?<=[eEpP])[+-][\w.]*/y;
const QUOTE = /(?:u8(?=")|[LuU])?["']/y;
const PUNCTUATOR =
  /\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|%:%:|<:|:>|<%|%>|%:|[-+*/%&|^<>=!]=?|[[\](){}.~?:;,#]/y;
/** No-break and zero-width spaces, which come with pasted code, count as spaces. */
const SPACE = /[^\S\n]+|\u200b/y;
const DIGRAPHS = new Map(
  Object.entries({ '<:': '[', ':>': ']', '<%': '{', '%>': '}', '%:': '#', '%:%:': '##' }),
);

function matchEnd(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : 0;
}

/** The kind and the end of the token that starts at `start`. */
export function scanToken(text: string, start: number): [TokenKind, number] {
  let end = matchEnd(QUOTE, text, start);
  if (end) {
    const quote = text[end - 1];
    for (; end < text.length && text[end] !== '\n'; end++) {
      if (text[end] === quote) return [quote === '"' ? 'string' : 'character', end + 1];
      if (text[end] === '\\' && text[end + 1] !== '\n') end++;
    }
    return ['other', Math.min(end, text.length)];
  }
  if ((end = matchEnd(WORD, text, start))) return ['identifier', end];
  if ((end = matchEnd(NUMBER, text, start))) {
    for (let more; (more = matchEnd(NUMBER_TAIL, text, end));) end = more;
    return ['number', end];
  }
  if ((end = matchEnd(PUNCTUATOR, text, start))) return ['punctuator', end];
  return ['other', start + (text.codePointAt(start)! > 0xffff ? 2 : 1)];
}

export class Lexer {
  /** The file without its backslash-newlines, and where each physical line starts in that. */
  private readonly text: string;
  private readonly lineStarts: number[] = [];
  private offset = 0;
  private line = 0;

  constructor(
    readonly file: SourceFile,
    private readonly reporter: Reporter,
    private readonly includedAt?: Location,
  ) {
    let length = 0;
    const pieces = file.text.split(/\r\n|\r|\n/).map((line) => {
      const trimmed = line.trimEnd();
      const piece = trimmed.endsWith('\\') ? trimmed.slice(0, -1) : `${line}\n`;
      this.lineStarts.push(length);
      length += piece.length;
      return piece;
    });
    this.text = pieces.join('');
  }

  /** Moves past the end of the line, once `next` has reached it. False at the end of the file. */
  nextLine(): boolean {
    return ++this.offset < this.text.length;
  }

  /** The physical line after the one that the lexer stands on. */
  get followingLine(): number {
    this.findLine();
    return this.line + 1;
  }

  /** The next token of this line. */
  next(): Token | undefined {
    const before = this.offset;
    this.skipSpace();
    const { text, offset } = this;
    if (offset >= text.length || text[offset] === '\n') return undefined;
    const [kind, end] = scanToken(text, offset);
    const spelling = text.slice(offset, end);
    const token = this.tokenHere(
      kind,
      kind === 'punctuator' ? (DIGRAPHS.get(spelling) ?? spelling) : spelling,
      offset > before || text[offset - 1] === '\n',
    );
    this.offset = end;
    return token;
  }

  private findLine(): void {
    const { lineStarts } = this;
    while (this.line < lineStarts.length && lineStarts[this.line] <= this.offset) this.line++;
  }

  private tokenHere(kind: TokenKind, text: string, spaceBefore: boolean): Token {
    this.findLine();
    const { file, line, includedAt } = this;
    const column = this.offset - this.lineStarts[line - 1] + 1;
    return { kind, text, spaceBefore, painted: false, file, line, column, includedAt };
  }

  private skipSpace(): void {
    const { text } = this;
    for (;;) {
      let end = matchEnd(SPACE, text, this.offset);
      if (text.startsWith('//', this.offset)) {
        end = text.indexOf('\n', this.offset);
        if (end < 0) end = text.length;
      } else if (text.startsWith('/*', this.offset)) {
        end = text.indexOf('*/', this.offset + 2) + 2;
        if (end < 2) this.reporter.fatal('unterminated comment', this.tokenHere('other', '', true));
      }
      if (!end) return;
      this.offset = end;
    }
  }
}

/** The tokens as text, with one space wherever the source had any. */
export function spell(tokens: readonly Token[], textOf = (token: Token) => token.text): string {
  return tokens.map((token, k) => (k > 0 && token.spaceBefore ? ' ' : '') + textOf(token)).join('');
}
