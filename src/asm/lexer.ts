/**
 * Splits assembly into statements of tokens. It never throws: what it cannot read becomes an
 * `invalid` token, so that the labels before it still count and later lines are still checked.
 */
import { inputError, type InputError } from '../diagnostics/errors.ts';
import { ESCAPES } from '../diagnostics/escapes.ts';
import { sourceLines, type SourceFile, type SourcePosition } from '../diagnostics/source.ts';

export interface Token extends SourcePosition {
  readonly kind: 'word' | 'integer' | 'real' | 'string' | 'character' | 'mark' | 'invalid';
  readonly text: string;
  readonly afterSpace: boolean;
}

const SPACE = /\s+/y;
const PATTERNS: readonly { kind: Token['kind']; first: RegExp; pattern: RegExp }[] = [
  { kind: 'integer', first: /\d/, pattern: /(?:0x[\da-f]+|0b[01]+|\d+)(?![\w.])/iy },
  { kind: 'real', first: /[\d.]/, pattern: /(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?(?![\w.])/iy },
  { kind: 'word', first: /[a-z_.$%]/i, pattern: /[a-z_.$][\w.$]*|%[a-z_]\w*/iy },
  // A minus sign pasted from a book is often a dash.
  { kind: 'mark', first: /\W/, pattern: /<<|>>|\|\||[-+*/&|^~(),:=#;"'\u2212\u2013]/y },
  { kind: 'invalid', first: /[^]/, pattern: /\d[\w.]*|[^]/uy },
];
/** The patterns that are worth trying at each ASCII character. */
const CANDIDATES = Array.from({ length: 128 }, (_, code) =>
  PATTERNS.filter(({ first }) => first.test(String.fromCharCode(code))),
);

function matchesAt(pattern: RegExp, text: string, index: number): boolean {
  pattern.lastIndex = index;
  return pattern.test(text);
}

/** `#8` is an immediate only where an instruction's operand is due. Any other `#` is a comment. */
function startsImmediate(statement: readonly Token[], rest: string): boolean {
  if (statement.at(-1)?.text !== ',' || !/^(?:[\w']| ?[-+\u2212\u2013] ?\d)/.test(rest))
    return false;
  return !statement[labelsEnd(statement)]?.text.startsWith('.');
}

function closingQuote(text: string, start: number): number {
  for (let i = start + 1; i < text.length; i += text[i] === '\\' ? 2 : 1) {
    if (text[i] === text[start]) return i;
  }
  return -1;
}

/** A `;` either ends a statement or starts a comment; `semicolons.ts` decides which. */
export function readLine(file: SourceFile, line: number, semicolonSeparates: boolean): Token[][] {
  const source = sourceLines(file)[line - 1];
  const statements: Token[][] = [[]];
  for (let end = 0; end < source.length;) {
    const code = source.charCodeAt(end);
    const afterSpace = (code <= 32 || code > 127) && matchesAt(SPACE, source, end);
    const start = afterSpace ? SPACE.lastIndex : end;
    if (start === source.length) break;
    const statement = statements[statements.length - 1];
    const candidates = CANDIDATES[source.charCodeAt(start)] ?? PATTERNS;
    const found = candidates.find(({ pattern }) => matchesAt(pattern, source, start))!;
    let { kind } = found;
    end = found.pattern.lastIndex;
    let text = source.slice(start, end);
    if (text === '"' || text === "'") {
      const close = closingQuote(source, start);
      kind = close < 0 ? 'invalid' : text === '"' ? 'string' : 'character';
      end = close < 0 ? source.length : close + 1;
      text = source.slice(start, end);
    } else if (text === '#') {
      if (!startsImmediate(statement, source.slice(end, end + 4))) break;
    } else if (text === ';') {
      if (!semicolonSeparates) break;
      statements.push([]);
      continue;
    } else if (text === '\u2212' || text === '\u2013') text = '-';
    statement.push({ kind, text, afterSpace, file, line, column: start + 1 });
  }
  return statements;
}

/** The index of a statement's first token after its labels. */
export function labelsEnd(statement: readonly Token[]): number {
  let index = 0;
  while (statement[index]?.kind === 'word' && statement[index + 1]?.text === ':') index += 2;
  return index;
}

export function quote(text: string): string {
  return `'${text.length > 60 ? `${text.slice(0, 60)}...` : text}'`;
}

export function unexpected(token: Token, expected: string): InputError {
  const { kind, text } = token;
  if (kind !== 'invalid') return inputError(`expected ${expected}, found ${quote(text)}`, token);
  if (text === ';') {
    const message =
      "this looks like code, but ';' starts comments elsewhere in the file; " +
      "give it a line of its own, or write '#' for a comment";
    return inputError(message, token);
  }
  if (/^["']/.test(text)) return inputError(`missing closing ${text[0]}`, token);
  if (/^\d/.test(text)) return inputError(`${quote(text)} is not a number`, token);
  if (/[\u2018-\u201f]/.test(text)) {
    return inputError(`${text} is a curly quote; use a straight one, " or '`, token);
  }
  const code = text.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0');
  return inputError(`unexpected character ${quote(text)} (U+${code})`, token);
}

/** The bytes of a string or character token. Characters past ASCII become UTF-8. */
export function literalBytes(token: Token): Uint8Array {
  const encoded = Buffer.from(token.text.slice(1, -1)).toString('latin1');
  const text = encoded.replace(
    /\\(?:([0-3][0-7]{2}|[0-7]{1,2})|[xX]([\da-fA-F]{1,2})|([^]))/g,
    (_, octal, hex, letter) => {
      if (octal || hex) return String.fromCharCode(octal ? parseInt(octal, 8) : parseInt(hex, 16));
      if (letter in ESCAPES) return String.fromCharCode(ESCAPES[letter]);
      if (`\\"'?`.includes(letter)) return letter;
      throw inputError(`unknown escape \\${letter}; write \\\\ for a backslash`, token);
    },
  );
  return Buffer.from(text, 'latin1');
}
