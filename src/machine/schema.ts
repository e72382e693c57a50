/**
 * The one definition of a valid machine: presets, users' JSON files and `--set` all pass through it.
 * Each parameter carries its range and a description, which `rmark targets` prints.
 */

import * as v from 'valibot';
import { suggest } from '../diagnostics/suggest.ts';
import type { Machine } from './machine.ts';
import { MAX_SLOTS } from './registers.ts';

const MAX_CYCLES = 1_000_000;

type Parameter<T> = v.GenericSchema<T>;

function integer(min: number, max: number, description: string): Parameter<number> {
  const message = `must be a whole number from ${min} to ${max}`;
  const inRange = (n: number): boolean => Number.isInteger(n) && n >= min && n <= max;
  return v.pipe(v.number(message), v.check(inRange, message), v.description(description));
}

function isPowerOfTwo(n: number): boolean {
  return Number.isInteger(n) && n > 0 && 2 ** Math.round(Math.log2(n)) === n;
}

function powerOfTwo(min: number, max: number, description: string): Parameter<number> {
  const message = `must be a power of two from ${min} to ${max}`;
  const inRange = (n: number): boolean => isPowerOfTwo(n) && n >= min && n <= max;
  return v.pipe(v.number(message), v.check(inRange, message), v.description(description));
}

function cycles(description: string, min = 0): Parameter<number> {
  return integer(min, MAX_CYCLES, description);
}

function flag(description: string): Parameter<boolean> {
  return v.pipe(v.boolean('must be true or false'), v.description(description));
}

const vector = v.object({
  lanes: integer(1, 256, 'elements that a pipeline takes each cycle'),
  registers: integer(4, 64, 'vector registers'),
  length: integer(1, 256, 'elements in a vector register'),
  chaining: flag('an instruction may start on the first results of an earlier one'),
  inOrder: flag('instructions start in program order, not only within each pipeline'),
  sharedMemoryPipe: flag('loads and stores share one pipeline'),
  queue: integer(1, 1024, 'instructions that the control processor may run ahead'),
  startup: v.object({
    integer: cycles('cycles to the first result of integer arithmetic'),
    logic: cycles('cycles to the first result of logic, shifts and moves'),
    add: cycles('cycles to the first result of a floating-point add'),
    multiply: cycles('cycles to the first result of a multiply'),
    divide: cycles('cycles to the first result of a divide or square root'),
    load: cycles('cycles to the first element of a load'),
    store: cycles('cycles to the first element of a store'),
  }),
});

function latency(of: string): Parameter<number> {
  return integer(1, 64, `bundles until the result of ${of} lands`);
}

const vliw = v.object({
  slots: v.object({
    arithmetic: integer(1, MAX_SLOTS, 'operations in a bundle that are neither loads nor stores'),
    load: integer(1, MAX_SLOTS, 'loads in a bundle'),
    store: integer(1, MAX_SLOTS, 'stores in a bundle'),
  }),
  latency: v.object({
    integer: latency('integer arithmetic or a move'),
    multiply: latency('a multiply'),
    divide: latency('a divide or square root'),
    float: latency('other floating-point arithmetic'),
    load: latency('a load'),
  }),
  registers: v.object({
    general: integer(16, 32, 'general registers that the compiler may use'),
    floating: integer(4, 16, 'floating-point registers, each a float or a double, likewise'),
  }),
  model: v.pipe(
    v.picklist(['EQ', 'LEQ'], 'must be EQ or LEQ'),
    v.description('EQ: the compiler relies on exact latencies; LEQ: results may land sooner'),
  ),
  aluInputs: flag('results may go straight to the inputs of a slot'),
});

const cache = v.pipe(
  v.object({
    bytes: integer(0, 1 << 26, 'size of the data cache; 0 for none'),
    ways: integer(1, 1024, 'lines in a set'),
    lineBytes: powerOfTwo(8, 4096, 'bytes in a line'),
    hitCycles: cycles('cycles of a scalar access that hits', 1),
    missCycles: cycles('cycles of a scalar access that misses', 1),
    lineCycles: cycles('cycles between the overlapped misses of vector accesses'),
  }),
  v.forward(
    v.check(
      (c) => c.bytes === 0 || isPowerOfTwo(c.bytes / (c.ways * c.lineBytes)),
      ({ input }) =>
        'must be 0, or cache.ways x cache.lineBytes ' +
        `(${input.ways * input.lineBytes}) times a power of two`,
    ),
    ['bytes'],
  ),
  v.forward(
    v.check(
      (c) => c.missCycles >= c.hitCycles,
      ({ input }) => `must be at least cache.hitCycles (${input.hitCycles})`,
    ),
    ['missCycles'],
  ),
);

const tlb = v.object({
  refill: v.pipe(
    v.picklist(['software', 'hardware', 'off'], 'must be software, hardware or off'),
    v.description('who refills the TLB: software, hardware, or off for no TLB'),
  ),
  entries: integer(1, 1 << 16, 'entries that the program may use, for code and data'),
  microEntries: integer(0, 1024, 'entries of the micro-TLB; 0 for none'),
  microMissCycles: cycles('cycles of a micro-TLB miss that hits the TLB'),
  softwareHitCycles: cycles('software refill when the page-table entry hits the cache'),
  softwareMissCycles: cycles('software refill when the page-table entry misses the cache'),
  softwareNestedCycles: cycles('software refill when the page-table entry misses the TLB'),
  hardwareCycles: cycles('cycles of a hardware refill'),
});

const memory = v.object({
  pageSize: powerOfTwo(256, 1 << 22, 'bytes in a page'),
  frames: integer(0, 1 << 24, 'page frames; 0 for unlimited'),
  limitBytes: integer(1 << 16, 1 << 30, 'the most data, heap and stack of a program'),
});

const handlers = v.object({
  pageFaultCycles: integer(0, 100 * MAX_CYCLES, 'cycles to bring in a page'),
  interruptCycles: cycles('cycles of the interrupt handler'),
  switchCycles: cycles('cycles of a context switch, apart from saving registers'),
  saveBytesPerCycle: integer(1, 1 << 16, 'bytes of registers saved or restored each cycle'),
  hostCallCycles: cycles('cycles charged for a host call, such as putchar or sin'),
});

const machine = v.pipe(
  v.object({
    name: v.pipe(v.string('must be a string'), v.nonEmpty('must not be empty')),
    vector: v.optional(vector),
    vliw: v.optional(vliw),
    cache,
    tlb,
    memory,
    handlers,
  }),
  v.forward(
    v.check(
      (m) => m.cache.lineBytes <= m.memory.pageSize,
      ({ input }) => `must be at most memory.pageSize (${input.memory.pageSize})`,
    ),
    ['cache', 'lineBytes'],
  ),
) satisfies v.GenericSchema<Machine>;

function describeLeaves(schema: v.GenericSchema, path: string[]): [string, string][] {
  const inner = 'wrapped' in schema ? (schema.wrapped as v.GenericSchema) : schema;
  if (!('entries' in inner)) return [[path.join('.'), v.getDescription(inner) ?? '']];
  return Object.entries(inner.entries as Record<string, v.GenericSchema>).flatMap(([key, entry]) =>
    describeLeaves(entry, [...path, key]),
  );
}

/** The dotted key of each parameter, and what it means. */
export const PARAMETERS: ReadonlyMap<string, string> = new Map(
  describeLeaves(machine, []).filter(([key]) => key !== 'name'),
);

export function isGroup(key: string): boolean {
  return [...PARAMETERS.keys()].some((parameter) => parameter.startsWith(`${key}.`));
}

/** The complaint about a dotted key that names nothing, with the likeliest meaning. */
export function unknownKeyMessage(key: string): string {
  const keys = [...PARAMETERS.keys()];
  const groups = keys.map((known) => known.slice(0, known.lastIndexOf('.')));
  const lastWord = (dotted: string): string => dotted.split('.').at(-1)!.toLowerCase();
  const meant =
    keys.find((known) => lastWord(known) === lastWord(key)) ??
    suggest(key, [...keys, ...new Set(groups), 'name', 'schema', 'extends']);
  const hint = meant ? `did you mean '${meant}'?` : "'rmark targets' lists them";
  return `unknown machine parameter '${key}'; ${hint}`;
}

export interface MachineProblem {
  /** Dotted. */
  readonly key: string;
  readonly message: string;
}

/** The machine that `candidate` describes, or all that is wrong with its values. */
export function validateMachine(candidate: object): Machine | MachineProblem[] {
  const parts = candidate as Partial<Machine>;
  if (parts.vector && parts.vliw) {
    const message = 'a machine has a vector unit or VLIW slots, not both; set one of them to null';
    return [{ key: 'vliw', message }];
  }
  const result = v.safeParse(machine, candidate, { abortPipeEarly: true });
  if (result.success) return result.output;
  return result.issues.map((issue) => {
    const key = v.getDotPath(issue) ?? '';
    const value = issue.path?.at(-1)?.value;
    if (value === undefined) return { key, message: `${key} is missing` };
    return { key, message: `${key} ${issue.message}, not ${JSON.stringify(value)}` };
  });
}
