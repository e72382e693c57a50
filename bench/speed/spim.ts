/** The simulator's cores against SPIM, on the same assembly program. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { assemble } from '../../src/asm/assemble.ts';
import { readSource } from '../../src/compiler/files.ts';
import { loadHardware } from '../../src/hardware/table.ts';
import { configureMachine } from '../../src/machine/configure.ts';
import { PRESETS } from '../../src/machine/presets.ts';
import { simulate } from '../../src/sim/simulate.ts';
import { Workspace } from '../../src/testing/rmark.ts';
import { ROOT } from '../../src/testing/testdata.ts';
import type { Table } from '../evaluation/format.ts';
import { rateOf } from './timing.ts';

const SOURCE = join(ROOT, 'bench/speed/sieve.s');
const NO_TIMER = join(ROOT, 'bench/speed/no-timer.c');
const PRIMES = 564;
const SECONDS = 0.6;

const MACHINES = {
  scalar: PRESETS.scalar,
  pipelined: PRESETS.pipelined,
  'pipelined, pipeline.issue=tomasulo': configureMachine(PRESETS.pipelined, [
    'pipeline.issue=tomasulo',
  ]),
};

function check(output: string, passes: number): void {
  if (output.split('\n').at(-1) !== String(PRIMES * passes))
    throw new Error(`the sieve printed ${output}`);
}

function spimSecondsPerPass(env: NodeJS.ProcessEnv): number {
  return rateOf((passes) => {
    const input = `${passes}\n`;
    check(execFileSync('spim', ['-file', SOURCE], { input, env, encoding: 'utf8' }), passes);
    return 0;
  }, SECONDS).secondsPerPass;
}

/** Most of SPIM's time is one system call, whose cost differs tenfold from host to host. */
function withoutTimer(): number {
  const scratch = new Workspace();
  try {
    const library = scratch.path('no-timer.so');
    execFileSync('gcc', ['-O2', '-shared', '-fPIC', '-o', library, NO_TIMER]);
    return spimSecondsPerPass({ ...process.env, LD_PRELOAD: library });
  } finally {
    scratch.remove();
  }
}

export async function againstSpim(): Promise<Table> {
  const theirs = [spimSecondsPerPass(process.env), withoutTimer()];
  const table = [["Speed / SPIM's", 'As installed', 'Without its timer']];
  for (const [label, machine] of Object.entries(MACHINES)) {
    const program = assemble([readSource(SOURCE)], machine);
    const options = { machine, maxCycles: Infinity, ...(await loadHardware(machine)) };
    const ours = rateOf((passes) => {
      const { stdout, stats } = simulate(program, {
        ...options,
        stdin: Buffer.from(`${passes}\n`),
      });
      check(Buffer.from(stdout).toString(), passes);
      return stats.instructions;
    }, SECONDS);
    const ratios = theirs.map((secondsPerPass) => secondsPerPass / ours.secondsPerPass);
    table.push([label, ...ratios.map((ratio) => ratio.toFixed(ratio < 10 ? 2 : 0))]);
  }
  return table;
}
