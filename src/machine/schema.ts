/**
 * The one definition of a valid machine: presets, users' JSON files and `--set` all pass through it.
 * Each parameter carries its range and a description, which `rmark targets` prints.
 */

import * as v from 'valibot';
import { suggest } from '../diagnostics/suggest.ts';
import { ISSUE_POLICIES, type Machine, type UnitKind } from './machine.ts';
import { RENAME } from './presets.ts';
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

function oneOf<const T extends string>(words: readonly T[], description: string): Parameter<T> {
  const message = `must be ${words.slice(0, -1).join(', ')} or ${words.at(-1)}`;
  return v.pipe(v.picklist(words, message), v.description(description));
}

/** Machine files may leave these out. */
const rename = v.object({
  registers: v.optional(integer(1, 1024, 'spare vector registers for rename'), RENAME.registers),
  stores: v.optional(integer(1, 1024, 'vector stores that rename can buffer'), RENAME.stores),
  entries: v.optional(integer(1, 4096, "entries of rename's reorder buffer"), RENAME.entries),
});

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
  rename: v.optional(rename, RENAME),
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
  model: oneOf(
    ['EQ', 'LEQ'],
    'EQ: the compiler relies on exact latencies; LEQ: results may land sooner',
  ),
  aluInputs: flag('results may go straight to the inputs of a slot'),
});

function perUnit(max: number, what: string): Parameter<Record<UnitKind, number>> {
  return v.object({
    integer: integer(1, max, `${what} for integer arithmetic, moves and branches`),
    add: integer(1, max, `${what} for floating-point adds, comparisons and conversions`),
    multiply: integer(1, max, `${what} for multiplies`),
    divide: integer(1, max, `${what} for divides and square roots`),
    memory: integer(1, max, `${what} for loads and stores`),
  });
}

const unitCycles = (of: string): Parameter<number> => integer(1, 200, `cycles of ${of}`);

const pipeline = v.pipe(
  v.object({
    issue: oneOf(ISSUE_POLICIES, `the issue policy: ${ISSUE_POLICIES.join(', ')}`),
    stores: oneOf(
      ['pipeline', 'issue'],
      'where a store waits for older instructions: in the memory pipeline, or at issue',
    ),
    interrupts: oneOf(
      ['flush', 'drain'],
      "a timer's interrupt discards the instructions in flight (flush), or waits for them (drain)",
    ),
    entries: integer(1, 256, 'entries of the reorder buffer, history buffer or update unit'),
    instances: integer(1, 256, 'writers of one register that the update unit may hold'),
    predictBranches: flag('issue goes on past a branch: backward taken, forward not'),
    fetchCycles: integer(
      0,
      200,
      'cycles lost at the start, a fault, or a taken branch not predicted',
    ),
    notifyCycles: integer(
      0,
      1,
      "cycles from a scoreboard's write until it notifies and frees the unit",
    ),
    latency: v.object({
      integer: unitCycles('integer arithmetic or a move'),
      add: unitCycles('a floating-point add, comparison or conversion'),
      multiply: unitCycles('a multiply'),
      divide: unitCycles('a divide or square root, which is not pipelined'),
      branch: unitCycles('a branch or jump'),
      store: unitCycles('a store, until it is known not to fault'),
    }),
    units: perUnit(16, 'functional units'),
    stations: perUnit(32, 'reservation stations'),
    checkpoints: v.object({
      count: integer(1, 16, 'backups of the registers, for checkpoint repair'),
      distance: integer(1, 256, 'the most instructions between two checkpoints'),
      stores: integer(1, 256, 'the most stores between two checkpoints'),
    }),
  }),
  v.forward(
    v.check(
      (p) => !p.predictBranches || p.issue === 'tomasulo' || p.issue === 'ruu',
      'must be false unless pipeline.issue is tomasulo or ruu',
    ),
    ['predictBranches'],
  ),
);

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
  refill: oneOf(
    ['software', 'hardware', 'off'],
    'who refills the TLB: software, hardware, or off for no TLB',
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
    pipeline: v.optional(pipeline),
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
) satisfies v.GenericSchema<unknown, Machine>;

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

interface MachineProblem {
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
  if (parts.pipeline && (parts.vector || parts.vliw)) {
    const other = parts.vector ? 'vector' : 'vliw';
    const message = `a pipelined core is purely scalar; set pipeline or ${other} to null`;
    return [{ key: 'pipeline', message }];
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
