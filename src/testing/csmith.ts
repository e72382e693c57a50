/**
 * Compares the compiler with gcc on csmith's random programs, each of which prints a checksum of
 * its global variables. A program and gcc's checksum are kept on disk and made only once.
 */

import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from '../compiler/compile.ts';
import { readSource } from '../compiler/files.ts';
import { load, type Loaded } from '../compiler/load.ts';
import type { Machine } from '../machine/machine.ts';
import { PRESETS } from '../machine/presets.ts';
import { simulate } from '../sim/simulate.ts';
import { WHOLE_PROGRAM_TARGETS, wholeProgramProblems } from './whole-program.ts';

const HEADERS = '/usr/include/csmith';
/** Some of csmith's programs never finish. Nearly all the others take a few milliseconds. */
const REFERENCE_CPU_SECONDS = 1;
/** Why gcc's build may print no checksum. csmith does not keep pointers out of packed structs. */
const SKIPS: Partial<Record<NodeJS.Signals, string>> = {
  SIGKILL: 'ran out of time',
  SIGXCPU: 'ran out of time',
  SIGBUS: 'made a misaligned access',
};
const MAX_CYCLES = 2e10;

/** Options for programs a quarter of the usual size, with every feature of the language left on. */
export const SMALL_PROGRAMS =
  '--max-funcs 5 --max-block-depth 3 --max-array-dim 2 --max-array-len-per-dim 6'.split(' ');

/** An interrupted run leaves no half of a file to be trusted by the next. */
function writeWhole(path: string, text: string | Buffer): void {
  writeFileSync(`${path}.tmp`, text);
  renameSync(`${path}.tmp`, path);
}

function runReference(stem: string): void {
  const binary = `${stem}.out`;
  const flags = ['-O0', '-w', '-static', `-I${HEADERS}`];
  execFileSync('mipsel-linux-gnu-gcc', [...flags, `${stem}.c`, '-o', binary]);
  const limited = `ulimit -c 0; ulimit -t ${REFERENCE_CPU_SECONDS}; exec qemu-mipsel "$0"`;
  const { status, signal, stdout, stderr } = spawnSync('sh', ['-c', limited, binary]);
  rmSync(binary);
  const reason = signal && SKIPS[signal];
  if (status === 0) writeWhole(`${stem}.expected`, stdout);
  else if (reason) writeWhole(`${stem}.skipped`, reason);
  else throw new Error(`gcc's build of ${stem}.c failed (${signal ?? status}): ${stderr}`);
}

/**
 * Makes SEED.c in `directory`, and beside it SEED.expected, or SEED.skipped with the reason if
 * gcc's build prints no checksum. Returns their path without its ending.
 */
export function prepareSeed(directory: string, seed: number, options: readonly string[]): string {
  const stem = resolve(directory, String(seed));
  const args = ['--seed', String(seed), ...options];
  if (!existsSync(`${stem}.c`)) {
    writeWhole(`${stem}.c`, execFileSync('csmith', args, { cwd: directory, maxBuffer: 2 ** 26 }));
  } else if (!readFileSync(`${stem}.c`, 'utf8').includes(` ${args.join(' ')}\n`)) {
    throw new Error(`${stem}.c was made with other options; use another directory`);
  }
  if (!existsSync(`${stem}.expected`) && !existsSync(`${stem}.skipped`)) runReference(stem);
  return stem;
}

function loadSeed(stem: string): Loaded {
  return load([readSource(`${stem}.c`)], { includeDirectories: [HEADERS], arguments: [] });
}

function outputOf(loaded: Loaded, machine: Machine, optimize: boolean, check: boolean): string {
  try {
    const { program } = build(loaded, { machine, optimize, check });
    const { stop, stdout } = simulate(program, { machine, maxCycles: MAX_CYCLES });
    if (stop.kind !== 'exit') return `${stop.kind} at line ${stop.position?.line}: ${stop.message}`;
    return stop.status === 0 ? Buffer.from(stdout).toString() : `exit status ${stop.status}`;
  } catch (error) {
    return String(error);
  }
}

/**
 * Describes each build, of -O0 and -O2 on `vmips` and `vliw`, that does not print gcc's checksum.
 * `check` also runs the IR checker after every pass, which finds faults that no checksum shows.
 */
export function mismatches(stem: string, check: boolean): string[] {
  const expected = readFileSync(`${stem}.expected`, 'utf8');
  let loaded: Loaded;
  try {
    loaded = loadSeed(stem);
  } catch (error) {
    return [String(error)];
  }
  return [PRESETS.vmips, PRESETS.vliw].flatMap((machine) =>
    [false, true].flatMap((optimize) => {
      const output = outputOf(loaded, machine, optimize, check);
      return output === expected ? [] : `${machine.name} -O${optimize ? 2 : 0}: ${output.trim()}`;
    }),
  );
}

/** The same for `--scope program` under dense interrupts, on each target, with `verify`'s findings. */
export function wholeProgramMismatches(stem: string): string[] {
  const expected = readFileSync(`${stem}.expected`, 'utf8');
  return WHOLE_PROGRAM_TARGETS.flatMap((machine) => {
    try {
      const problems = wholeProgramProblems(loadSeed(stem), expected, machine);
      return problems.map((problem) => `${machine.name}: ${problem}`);
    } catch (error) {
      return `${machine.name}: ${String(error)}`;
    }
  });
}
