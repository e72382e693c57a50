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
const QUOTE_STARTS = `LuU"'`;
/** The commonest punctuators start no longer one, and are spared the patterns. */
const ALONE = ',;()[]{}';
const PUNCTUATOR =
  /\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|%:%:|<:|:>|<%|%>|%:|[-+*/%&|^<>=!]=?|[[\](){}.~?:;,#]/y;
/** No-break and zero-width spaces, which come with pasted code, count as spaces. */
const SPACE = /[^\S\n]+|\u200b/y;
const SPLICE = /\\[^\S\n]*\n/g;
const DIGRAPHS = new Map(
  Object.entries({ '<:': '[', ':>': ']', '<%': '{', '%>': '}', '%:': '#', '%:%:': '##' }),
);

function matchEnd(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : 0;
}

/** The kind and the end of the token that starts at `start`. */
export function scanToken(text: string, start: number): [TokenKind, number] {
  const first = text[start];
  if (ALONE.includes(first)) return ['punctuator', start + 1];
  let end = QUOTE_STARTS.includes(first) ? matchEnd(QUOTE, text, start) : 0;
  if (end) {
    const quote = text[end - 1];
    for (; end < text.length && text[end] !== '\n'; end++) {
      if (text[end] === quote) return [quote === '"' ? 'string' : 'character', end + 1];
      if (text[end] === '\\' && text[end + 1] !== '\n') end++;
    }
    return ['other', Math.min(end, text.length)];
  }
  if (first > '9' && (end = matchEnd(WORD, text, start))) return ['identifier', end];
  if (first <= '9' && (end = matchEnd(NUMBER, text, start))) {
    for (let more; text[end] !== ',' && (more = matchEnd(NUMBER_TAIL, text, end));) end = more;
    return ['number', end];
  }
  if ((end = matchEnd(PUNCTUATOR, text, start))) return ['punctuator', end];
  return ['other', start + (text.codePointAt(start)! > 0xffff ? 2 : 1)];
}

export class Lexer {
  /** The file without its backslash-newlines, and where in that they were. */
  private readonly text: string;
  private readonly splices: number[] = [];
  private offset = 0;
  /** The physical line, where it starts, and the next splice and newline that start one. */
  private line = 1;
  private lineStart = 0;
  private nextSplice = 0;
  private afterNewline: number;

  constructor(
    readonly file: SourceFile,
    private readonly reporter: Reporter,
    private readonly includedAt?: Location,
  ) {
    let removed = 0;
    this.text = `${file.text.replace(/\r\n?/g, '\n')}\n`.replace(SPLICE, (splice, offset) => {
      this.splices.push(offset - removed);
      removed += splice.length;
      return '';
    });
    this.afterNewline = this.text.indexOf('\n') + 1 || Infinity;
  }

  /** Moves past the end of the line, once `next` has reached it. False at the end of the file. */
  nextLine(): boolean {
    do this.offset++;
    while (this.text[this.offset] === '\n');
    return this.offset < this.text.length;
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
      kind === 'punctuator' && spelling.length > 1
        ? (DIGRAPHS.get(spelling) ?? spelling)
        : spelling,
      offset > before || text[offset - 1] === '\n',
    );
    this.offset = end;
    return token;
  }

  private findLine(): void {
    for (;;) {
      const splice = this.splices.at(this.nextSplice) ?? Infinity;
      const start = Math.min(splice, this.afterNewline);
      if (start > this.offset) return;
      this.line++;
      this.lineStart = start;
      if (splice === start) this.nextSplice++;
      else this.afterNewline = this.text.indexOf('\n', start) + 1 || Infinity;
    }
  }

  private tokenHere(kind: TokenKind, text: string, spaceBefore: boolean): Token {
    this.findLine();
    const { file, line, includedAt } = this;
    const column = this.offset - this.lineStart + 1;
    return { kind, text, spaceBefore, painted: false, file, line, column, includedAt };
  }

  private skipSpace(): void {
    const { text } = this;
    for (;;) {
      while (text[this.offset] === ' ') this.offset++;
      const first = text[this.offset];
      if (first === '\n' || (first > ' ' && first <= '~' && first !== '/')) return;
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
