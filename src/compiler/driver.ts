/**
 * The `main` of a file that has none: it fills the arrays, calls the kernel once, and prints the
 * result and every array that the kernel may have changed. Values reach it as initialised globals,
 * not as C text, so they are exact and a long list costs no parsing. What it prints depends on no
 * address, since the builds that `measure` compares lay memory out differently.
 */

import { UsageError } from '../diagnostics/errors.ts';
import type { SourceFile } from '../diagnostics/source.ts';
import type { Global } from '../ir/ir.ts';
import type { Argument } from './arguments.ts';
import type { KernelSignature } from './kernel.ts';
import type { NumberType } from './numbers.ts';

export const DRIVER_NAME = '<driver>';
/** Each argument is a global with its parameter's name, after this. */
export const ARGUMENT_PREFIX = '__rmark_arg_';

const PRINTED_IN_FULL = 16;
const PRINTED_OF_MORE = 8;
/** Follows each array, so that a length that is too large is reported. */
const GUARD_BYTES = 64;
const GUARD_VALUE = 0x25;

/** Only host calls, so that a kernel may take any library function's name. */
const SUPPORT = `
#include <stdarg.h>

static unsigned __rmark_state;

static void __rmark_print(int descriptor, const char *format, ...) {
  va_list values;
  va_start(values, format);
  __builtin_host_printf(descriptor, format, values);
  va_end(values);
}

static unsigned __rmark_random(void) {
  unsigned x = __rmark_state += 0x9e3779b9u;
  x = (x ^ x >> 16) * 0x85ebca6bu;
  x = (x ^ x >> 13) * 0xc2b2ae35u;
  return x ^ x >> 16;
}

static unsigned __rmark_checksum(const unsigned char *bytes, unsigned count) {
  unsigned hash = 2166136261u;
  for (unsigned i = 0; i < count; i++) hash = (hash ^ bytes[i]) * 16777619u;
  return hash;
}

static void __rmark_set_guard(unsigned char *guard) {
  for (int i = 0; i < ${GUARD_BYTES}; i++) guard[i] = ${GUARD_VALUE};
}

static int __rmark_guard_changed(const unsigned char *guard) {
  for (int i = 0; i < ${GUARD_BYTES}; i++)
    if (guard[i] != ${GUARD_VALUE}) return 1;
  return 0;
}
`;

function cType({ kind, size }: NumberType): string {
  if (kind === 'float') return size === 4 ? 'float' : 'double';
  const width = { 1: 'char', 2: 'short', 4: 'int', 8: 'long long' }[size];
  return `${kind === 'signed' ? 'signed' : 'unsigned'} ${width}`;
}

/** Prints every bit of the value. */
function format({ kind, size }: NumberType): string {
  if (kind === 'float') return size === 4 ? '%.9g' : '%.17g';
  return `%${size === 8 ? 'll' : ''}${kind === 'signed' ? 'd' : 'u'}`;
}

/** A statement that prints as printf does. */
function print(text: string, ...values: string[]): string {
  return `__rmark_print(${['1', JSON.stringify(text), ...values].join(', ')});`;
}

function storage({ parameter }: Argument): string {
  return ARGUMENT_PREFIX + parameter.name;
}

function byteLength({ count, type }: Argument): number {
  return count * type.size;
}

function guardOf(array: Argument): string {
  return `(unsigned char *)${storage(array)} + ${byteLength(array)}`;
}

function fill(array: Argument): string[] {
  if (!array.random) return [];
  const [low, high] = array.random;
  const value =
    typeof low === 'number'
      ? `${low.toExponential()} + ${(Number(high) - low).toExponential()} * ` +
        '((__rmark_random() >> 8) / 16777216.0)'
      : randomInteger(low, high as bigint, array.type);
  return [`for (int i = 0; i < ${array.count}; i++) ${storage(array)}[i] = ${value};`];
}

function randomInteger(low: bigint, high: bigint, { size }: NumberType): string {
  const [bits, suffix] = size === 8 ? [64, 'ull'] : [32, 'u'];
  const draw =
    size === 8 ? '(__rmark_random() * 0x100000000ull + __rmark_random())' : '__rmark_random()';
  const span = BigInt.asUintN(bits, high - low + 1n);
  return `${BigInt.asUintN(bits, low)}${suffix} + ${draw}${span ? ` % ${span}${suffix}` : ''}`;
}

function show(array: Argument): string[] {
  const { name, number, elementBytes } = array.parameter;
  const checksum = `__rmark_checksum((void *)${storage(array)}, ${byteLength(array)})`;
  const summary = `(${byteLength(array) / elementBytes} elements, checksum %08x)\n`;
  if (!number) return [print(`${name} = ${summary}`, checksum)];
  const whole = array.count <= PRINTED_IN_FULL;
  const shown = Array.from(
    { length: whole ? array.count : PRINTED_OF_MORE },
    (_, index) => `${storage(array)}[${index}]`,
  );
  const formats = shown.map(() => format(number)).join(', ');
  if (whole) return [print(`${name} = [${formats}]\n`, ...shown)];
  return [print(`${name} = [${formats}, ...] ${summary}`, ...shown, checksum)];
}

function showPointerResult(arrays: readonly Argument[]): string[] {
  const inside = arrays.map((array) => {
    const offset = `(unsigned)__rmark_result - (unsigned)${storage(array)}`;
    const report = print(`result = ${array.parameter.name} + %u bytes\n`, offset);
    return `else if (${offset} <= ${byteLength(array)}) ${report}`;
  });
  const elsewhere = `else ${print('result = a pointer outside the arguments\n')}`;
  return [`if (!__rmark_result) ${print('result = NULL\n')}`, ...inside, elsewhere];
}

function checkGuard(array: Argument, kernel: string): string {
  const { name, elementBytes } = array.parameter;
  const elements = byteLength(array) / elementBytes;
  const text = `error: ${kernel} wrote past the ${elements} elements that --arg ${name} gave it\n`;
  const report = `__rmark_print(2, ${JSON.stringify(text)});`;
  return `if (__rmark_guard_changed(${guardOf(array)})) { ${report} __rmark_status = 1; }`;
}

function globalFor(argument: Argument): Global {
  const size = byteLength(argument) + (argument.parameter.pointer ? GUARD_BYTES : 0);
  const { bytes } = argument;
  const name = storage(argument);
  return { name, size, align: 8, bytes, relocations: [], constant: false, exported: true };
}

export interface Driver {
  readonly source: SourceFile;
  /** The arguments, which `source` only declares. */
  readonly globals: Global[];
}

export function makeDriver(
  kernel: KernelSignature,
  values: readonly Argument[],
  options: { readonly seed: number; readonly limitBytes: number },
): Driver {
  const total = values.reduce((sum, argument) => sum + byteLength(argument), 0);
  if (total > options.limitBytes) {
    throw new UsageError(
      `the arrays of --arg take ${total} bytes, and memory.limitBytes is ${options.limitBytes}`,
    );
  }
  const { name, result } = kernel;
  const arrays = values.filter(({ parameter }) => parameter.pointer);
  const resultType = result === 'void' ? 'void' : result === 'pointer' ? 'void *' : cType(result);
  const types = values.map(({ parameter, type }) => (parameter.pointer ? 'void *' : cType(type)));
  const operands = values.map((a) => (a.parameter.pointer ? storage(a) : `${storage(a)}[0]`));
  const call = `${name}(${operands.join(', ')})`;
  const body = [
    'int __rmark_status = 0;',
    `__rmark_state = ${options.seed >>> 0}u;`,
    ...arrays.flatMap((array) => [...fill(array), `__rmark_set_guard(${guardOf(array)});`]),
    result === 'void' ? `${call};` : `${resultType} __rmark_result = ${call};`,
    ...(result === 'pointer' ? showPointerResult(arrays) : []),
    ...(typeof result === 'object'
      ? [print(`result = ${format(result)}\n`, '__rmark_result')]
      : []),
    ...arrays.filter(({ parameter }) => !parameter.constant).flatMap(show),
    ...arrays.map((array) => checkGuard(array, name)),
    'return __rmark_status;',
  ];
  const text = [
    `${resultType} ${name}(${types.join(', ') || 'void'});`,
    ...values.map((argument) => `extern ${cType(argument.type)} ${storage(argument)}[];`),
    SUPPORT,
    'int main(void) {',
    ...body.map((line) => `  ${line}`),
    '}\n',
  ].join('\n');
  return { source: { name: DRIVER_NAME, text }, globals: values.map(globalFor) };
}
