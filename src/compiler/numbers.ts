/**
 * The numbers of `--arg`: one value, a list, or a file of them. A value is stored exactly or
 * refused, and text that can be read in two ways is refused with both readings named.
 */

import { inputError, UsageError } from '../diagnostics/errors.ts';
import { sourceLines, type SourceFile } from '../diagnostics/source.ts';

/** A C arithmetic type. */
export interface NumberType {
  readonly spelling: string;
  readonly kind: 'signed' | 'unsigned' | 'float' | 'bool';
  readonly size: number;
}

export type NumberValue = number | bigint;

/** Raises the error for a problem at an offset into the text being read. */
type Complain = (message: string, offset: number) => Error;

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const INTEGER = /^([+-]?)(0x[\da-f]+|\d+)$/i;
const NOT_FINITE = /^([+-]?)(inf|infinity|nan)$/i;

export function integerRange({ kind, size }: NumberType): [bigint, bigint] {
  if (kind === 'bool') return [0n, 1n];
  const count = 1n << BigInt(8 * size);
  return kind === 'signed' ? [-count / 2n, count / 2n - 1n] : [0n, count - 1n];
}

function quoted(word: string): string {
  return `'${word.length > 40 ? `${word.slice(0, 40)}...` : word}'`;
}

/** The value, or what is wrong with the word. */
function parseWord(word: string, type: NumberType): NumberValue | string {
  if (/^[+-]?0\d+$/.test(word)) {
    return (
      `${quoted(word)} starts with 0, so it could be octal, decimal, or the digits after a ` +
      'thousands separator or decimal comma; write plain decimal numbers with a point'
    );
  }
  const whole = INTEGER.exec(word);
  const special = NOT_FINITE.exec(word);
  if (!whole && !special && !DECIMAL.test(word)) return `${quoted(word)} is not a number`;
  const sign = word.startsWith('-') ? -1 : 1;
  if (type.kind === 'float') {
    if (special) return special[2].toLowerCase() === 'nan' ? NaN : sign * Infinity;
    const value = whole ? sign * Number(whole[2]) : Number(word);
    const fits = Number.isFinite(type.size === 4 ? Math.fround(value) : value);
    return fits ? value : `${quoted(word)} is too large for ${type.spelling}`;
  }
  // Spreadsheets and numpy write whole numbers as 3.0 or 3e+00.
  if (!whole && !Number.isSafeInteger(Number(word))) {
    return `${quoted(word)} is not a whole number, as ${type.spelling} needs`;
  }
  const value = whole ? BigInt(sign) * BigInt(whole[2]) : BigInt(Number(word));
  const [low, high] = integerRange(type);
  if (value >= low && value <= high) return value;
  return `${quoted(word)} does not fit ${type.spelling} (${low} to ${high})`;
}

/** `context` names the option, for errors. */
export function parseNumber(word: string, type: NumberType, context: string): NumberValue {
  const value = parseWord(word, type);
  if (typeof value === 'string') throw new UsageError(`${context}: ${value}`);
  return value;
}

const TWO_READINGS =
  'could separate values, or be a decimal comma or a thousands separator; ' +
  'write decimals with a point, and put a space after a comma that separates values';
/** A spreadsheet's failed cell, such as `#DIV/0!` or `#N/A`, which must not pass for a comment. */
const FAILED_CELL = /#(?:N\/A\b|[A-Z][A-Z/0]+[!?]|#{3,}(?=[,;\t]))/y;

function parseLine(line: string, type: NumberType, complain: Complain): NumberValue[] {
  const tightComma = line.search(/\d,\d/);
  if (tightComma >= 0 && /;|[^\s,]\s+[^\s,]|,\s+\S/.test(line)) {
    throw complain(`beside other separators, this comma ${TWO_READINGS}`, tightComma + 1);
  }
  const quotedComma = line.search(/(?<=(?:^|[\s,;])"[-+]?\d{1,20}),\d/);
  if (quotedComma >= 0) throw complain(`inside quotes, this comma ${TWO_READINGS}`, quotedComma);
  const values = Array.from(line.matchAll(/[^\s,;]+/g), (word) => {
    const value = parseWord(word[0].replace(/^"(.+)"$/, '$1'), type);
    if (typeof value === 'string') throw complain(value, word.index);
    return value;
  });
  const gap = line.search(/(?:^|[,;])\s*[,;]/);
  if (gap >= 0) throw complain('a value is missing between separators', gap);
  return values;
}

export function parseList(text: string, type: NumberType, context: string): NumberValue[] {
  return parseLine(text, type, (message) => new UsageError(`${context}: ${message}`));
}

/** The line of the first comma, if the file reads as well as one column of `1,5` or `1,500`. */
function ambiguousColumn(lines: readonly string[], type: NumberType): number | undefined {
  const single = type.kind === 'float' ? /^[+-]?\d+(,\d+)?$/ : /^[+-]?\d{1,3}(,\d{3})*$/;
  const grouped = /^[+-]?\d{1,3}(,\d{3})*\.\d+$/;
  const filled = lines.map((line) => line.trim()).filter((line) => line !== '');
  const comma = lines.findIndex((line) => line.includes(','));
  if (comma < 0 || filled.length < 2) return undefined;
  if (!filled.every((line) => single.test(line) || grouped.test(line))) return undefined;
  // Rows of equal width are a table of integers; as a column, their widths would differ.
  const widths = new Set(filled.map((line) => line.split(',').length));
  return type.kind === 'float' || widths.size > 1 ? comma : undefined;
}

/** The first line with an empty cell, if all lines have equally many cells. */
function incompleteRow(lines: readonly string[]): number | undefined {
  const rows = lines
    .map((line, index) => ({ index, cells: line.split(/[,;\t]/) }))
    .filter(({ index }) => lines[index].trim() !== '');
  if (rows.some(({ cells }) => cells.length !== rows[0].cells.length)) return undefined;
  const filled = rows.map(({ cells }) => cells.filter((cell) => cell.trim() !== '').length);
  const most = filled.reduce((a, b) => Math.max(a, b), 0);
  return rows.find((_, k) => filled[k] < most)?.index;
}

/** The line without its comment, with plain minus signs, and blank if it holds only layout. */
function content(line: string, complain: Complain): string {
  const comment = line.indexOf('#');
  FAILED_CELL.lastIndex = comment;
  const failed = comment >= 0 && FAILED_CELL.exec(line);
  if (failed)
    throw complain(`${quoted(failed[0])} is a spreadsheet's error, not a number`, comment);
  const text = comment < 0 ? line : line.slice(0, comment);
  return /^(?:[\s,;]*|sep=.)$/.test(text) ? '' : text.replaceAll('\u2212', '-');
}

/** Values are separated by spaces, commas, semicolons or line ends; `#` starts a comment. */
export function parseNumberFile(file: SourceFile, type: NumberType): NumberValue[] {
  const complainAt =
    (index: number): Complain =>
    (message, offset) =>
      inputError(message, { file, line: index + 1, column: offset + 1 });
  const lines = sourceLines(file).map((line, index) => content(line, complainAt(index)));
  const doubtful = ambiguousColumn(lines, type);
  if (doubtful !== undefined) {
    throw complainAt(doubtful)(`this comma ${TWO_READINGS}`, lines[doubtful].indexOf(','));
  }
  const values = lines.flatMap((line, index) => parseLine(line, type, complainAt(index)));
  const short = incompleteRow(lines);
  if (short !== undefined) throw complainAt(short)('a value is missing from this row', 0);
  if (values.length === 0) throw inputError(`'${file.name}' holds no numbers`);
  return values;
}

/** The values as they lie in the machine's memory. */
export function encodeNumbers(values: readonly NumberValue[], type: NumberType): Uint8Array {
  const bytes = new Uint8Array(values.length * type.size);
  const view = new DataView(bytes.buffer);
  values.forEach((value, index) => {
    const at = index * type.size;
    if (typeof value === 'bigint') {
      for (let k = 0; k < type.size; k++) bytes[at + k] = Number((value >> BigInt(8 * k)) & 255n);
    } else if (type.size === 4) view.setFloat32(at, value, true);
    else view.setFloat64(at, value, true);
  });
  return bytes;
}
