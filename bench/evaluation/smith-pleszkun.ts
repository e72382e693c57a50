/** Smith and Pleszkun's experiment on our Livermore-style loops. Each run's output is checked. */

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Scope } from '../../passes/pass.ts';
import type { Program } from '../../src/asm/program.ts';
import { compile } from '../../src/compiler/compile.ts';
import { findSource, readSource } from '../../src/compiler/files.ts';
import { pipelinedCore } from '../../src/hardware/core/core.ts';
import { Operation } from '../../src/hardware/core/operation.ts';
import { mechanismTable } from '../../src/hardware/table.ts';
import { configureMachine } from '../../src/machine/configure.ts';
import { PRESETS } from '../../src/machine/presets.ts';
import { simulate, type Stats } from '../../src/sim/simulate.ts';
import { ROOT } from '../../src/testing/testdata.ts';
import { mean, type Table } from './format.ts';
import { scheduled } from './schedule.ts';

/** Their model has no cache and no virtual memory, and a load takes 11 cycles. */
const MACHINE = configureMachine(PRESETS.pipelined, [
  'cache.bytes=0',
  'cache.hitCycles=11',
  'tlb.refill=off',
]);

const METHODS = ['in-order', 'reorder', 'reorder-bypass'];

/** Their tables II and I: the store policy, the entries, and the time of each method. */
const PUBLISHED: readonly (readonly [string, number, ...number[]])[] = [
  ['pipeline', 3, 1.156, 1.3058, 1.2797],
  ['pipeline', 4, 1.156, 1.1724, 1.1152],
  ['pipeline', 5, 1.156, 1.1348, 1.0539],
  ['pipeline', 8, 1.156, 1.1167, 1.0279],
  ['issue', 3, 1.2322, 1.3315, 1.3069],
  ['issue', 4, 1.2322, 1.2183, 1.1743],
  ['issue', 5, 1.2322, 1.1954, 1.1439],
  ['issue', 8, 1.2322, 1.1808, 1.1208],
];

const DIRECTORY = join(ROOT, 'testdata', 'livermore');
const LOOPS = readdirSync(DIRECTORY).flatMap((name) => /^(loop\d+)\.c$/.exec(name)?.[1] ?? []);

function build(loop: string, scope: Scope = 'loops'): Program {
  const options = { machine: MACHINE, readFile: findSource, kernel: 'kernel', scope };
  return compile([readSource(join(DIRECTORY, `${loop}.c`))], options).program;
}

function schedule(program: Program): Program {
  return scheduled(program, 'kernel', (each) => new Operation(each, 0, MACHINE, undefined).latency);
}

function run(loop: string, program: Program, exceptions: string, settings: string[] = []): Stats {
  const { stdout, stats } = simulate(program, {
    machine: configureMachine(MACHINE, settings),
    exceptions,
    kernel: 'kernel',
    mechanisms: mechanismTable(),
    core: pipelinedCore,
  });
  if (!readFileSync(join(DIRECTORY, `${loop}.expected`)).equals(stdout))
    throw new Error(`${loop} under ${exceptions} does not print what gcc's build prints`);
  return stats;
}

/** For each loop, the time of each of `METHODS` over that of the imprecise machine. */
function relativeTimes(programs: readonly Program[], stores: string, entries: number): number[][] {
  const settings = [`pipeline.stores=${stores}`, `pipeline.entries=${entries}`];
  return LOOPS.map((loop, index) => {
    const cycles = (method: string): number => run(loop, programs[index], method, settings).cycles;
    const times = METHODS.map(cycles);
    if (cycles('history') !== times[2] || cycles('future') !== times[2])
      throw new Error(`on ${loop}, history, future and reorder-bypass do not take equal time`);
    const imprecise = cycles('imprecise');
    return times.map((time) => time / imprecise);
  });
}

export function besideSmithAndPleszkun(): Table {
  const compiled = LOOPS.map((loop) => build(loop));
  const versions = [compiled, compiled.map(schedule)];
  const rows = PUBLISHED.map(([stores, entries, ...theirs]) => {
    const ours = versions.map((programs) => relativeTimes(programs, stores, entries));
    const cells = METHODS.flatMap((_, method) => [
      ...ours.map((loops) => mean(loops.map((times) => times[method]))),
      theirs[method],
    ]);
    return [stores, String(entries), ...cells.map((time) => time.toFixed(3))];
  });
  const headings = ['In-order', 'Reorder', 'Bypassed'].flatMap((method) => [
    `${method}: ours`,
    'scheduled',
    'theirs',
  ]);
  return [['Stores wait in', 'Entries', ...headings], ...rows];
}

export function coreByLoop(): Table {
  const methods = [...METHODS, 'history', 'future', 'checkpoint'];
  const rows = LOOPS.map((loop) => {
    const [plain, marked] = [build(loop), build(loop, 'program')];
    const { cycles, instructions } = run(loop, plain, 'imprecise');
    const restart = run(loop, marked, 'restart').cycles;
    return [
      cycles / instructions,
      run(loop, schedule(plain), 'imprecise').cycles / instructions,
      ...methods.map((method) => run(loop, plain, method).cycles / cycles),
      restart / cycles,
      restart / run(loop, marked, 'imprecise').cycles,
    ];
  });
  const means = rows[0].map((_, column) => mean(rows.map((row) => row[column])));
  const cells = (row: number[]): string[] => row.map((x, column) => x.toFixed(column < 2 ? 2 : 3));
  return [
    ['Loop', 'CPI', 'CPI, scheduled', ...methods, 'restart', 'restart, same code'],
    ...rows.map((row, index) => [LOOPS[index], ...cells(row)]),
    ['mean', ...cells(means)],
  ];
}
