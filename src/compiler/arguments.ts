/** Matches `--arg NAME=VALUE` options to a kernel's parameters, one each, and reads the values. */

import { inputError, UsageError } from '../diagnostics/errors.ts';
import { suggest } from '../diagnostics/suggest.ts';
import type { ReadFile } from './files.ts';
import type { KernelParameter, KernelSignature } from './kernel.ts';
import {
  encodeNumbers,
  integerRange,
  parseList,
  parseNumber,
  parseNumberFile,
  type NumberType,
  type NumberValue,
} from './numbers.ts';

export interface Argument {
  readonly parameter: KernelParameter;
  /** How the driver sees the value: a struct is an array of bytes. */
  readonly type: NumberType;
  /** Values of `type`. */
  readonly count: number;
  /** The first bytes; the rest are zero. */
  readonly bytes: Uint8Array;
  /** The driver fills the array at run time, from this range. */
  readonly random?: readonly [NumberValue, NumberValue];
}

const BYTE: NumberType = { spelling: 'unsigned char', kind: 'unsigned', size: 1 };
const COUNT: NumberType = { spelling: 'a count', kind: 'unsigned', size: 4 };
const ARRAY_FORMS = 'random:N, zeros:N, a list such as 1,2,3, or @FILE';

function defaultRange({ number }: KernelParameter): [NumberValue, NumberValue] {
  // Whatever fields a struct has, these bytes make no infinity or NaN of them.
  if (!number) return [0n, 63n];
  if (number.kind === 'float') return [0, 1];
  const largest = integerRange(number)[1];
  return [0n, largest < 255n ? largest : 255n];
}

function generatedArray(parameter: KernelParameter, text: string, context: string): Argument {
  const [form, length, ...limits] = text.split(':');
  const type = parameter.number ?? BYTE;
  const ranged = form === 'random' && limits.length === 2 && parameter.number !== undefined;
  if (!length || (limits.length > 0 && !ranged)) {
    const forms = form === 'random' && parameter.number ? 'N or random:N:LOW:HIGH' : 'N';
    throw new UsageError(`${context}: write ${form}:${forms}, where N is the number of elements`);
  }
  const elements = Number(parseNumber(length, COUNT, context));
  const count = (elements * parameter.elementBytes) / type.size;
  const zeros = { parameter, type, count, bytes: new Uint8Array() };
  if (form === 'zeros') return zeros;
  if (!ranged) return { ...zeros, random: defaultRange(parameter) };
  const [low, high] = limits.map((limit) => parseNumber(limit, type, context));
  if (low > high || !Number.isFinite(Number(high) - Number(low))) {
    throw new UsageError(`${context}: LOW and HIGH must be finite, and LOW no more than HIGH`);
  }
  return { ...zeros, random: [low, high] };
}

function readArgument(parameter: KernelParameter, text: string, readFile: ReadFile): Argument {
  const { name, spelling, number: type } = parameter;
  const context = `--arg ${name}`;
  const generated = /^(random|zeros)(:|$)/.test(text);
  if (parameter.pointer && generated) return generatedArray(parameter, text, context);
  if (!type) {
    throw new UsageError(`${context}: a ${spelling} can be given only as random:N or zeros:N`);
  }
  const holding = (values: NumberValue[]): Argument => {
    return { parameter, type, count: values.length, bytes: encodeNumbers(values, type) };
  };
  if (!parameter.pointer) {
    if (generated || /^@|,/.test(text)) {
      const hint = text.includes(',') ? ', with a decimal point and no separators' : '';
      throw new UsageError(`${context}: '${name}' has type ${spelling}, so give one number${hint}`);
    }
    return holding([parseNumber(text, type, context)]);
  }
  if (/^@./.test(text)) {
    const file = readFile(text.slice(1));
    if (!file) throw inputError(`${context}: cannot read '${text.slice(1)}': no such file`);
    return holding(parseNumberFile(file, type));
  }
  if (text.includes(',')) return holding(parseList(text, type, context));
  throw new UsageError(
    /^[\d.+-]+$/.test(text)
      ? `${context}: '${text}' could be a length or the one element of an array; ` +
          `write zeros:${text} or random:${text} for a length, or '${text},' for an element`
      : `${context}: '${name}' has type ${spelling}, so give ${ARRAY_FORMS}, not '${text}'`,
  );
}

function describe({ name, parameters }: KernelSignature): string {
  const declared = parameters.map((p) => `${p.spelling} ${p.name}`.replace(/\* (?=\w+$)/, '*'));
  return `${name}(${declared.join(', ') || 'void'})`;
}

/** In the order of the parameters. */
export function bindArguments(
  kernel: KernelSignature,
  options: readonly string[],
  readFile: ReadFile,
): Argument[] {
  const names = kernel.parameters.map(({ name }) => name);
  const given = new Map<string, string>();
  for (const option of options) {
    const [, name, text] = /^\s*([^=]+?)\s*=\s*(.+?)\s*$/s.exec(option) ?? [];
    if (!name) throw new UsageError(`--arg needs NAME=VALUE, as in n=100, not '${option}'`);
    if (!names.includes(name)) {
      const meant = suggest(name, names);
      const hint = meant ? `; did you mean '${meant}'?` : '';
      throw new UsageError(`--arg ${name}: ${describe(kernel)} has no such parameter${hint}`);
    }
    if (given.has(name)) throw new UsageError(`--arg ${name} is given twice`);
    given.set(name, text);
  }
  const missing = kernel.parameters.filter(({ name }) => !given.has(name));
  if (missing.length > 0) {
    const needed = missing.map((p) => `--arg ${p.name}=${p.pointer ? 'random:N' : 'NUMBER'}`);
    throw new UsageError(`there is no main, so ${describe(kernel)} needs ${needed.join(' ')}`);
  }
  return kernel.parameters.map((parameter) =>
    readArgument(parameter, given.get(parameter.name)!, readFile),
  );
}
