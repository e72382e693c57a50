/** Times programs that repeat their work, in CPU time, so that other work on the host matters little. */
import { readFileSync } from 'node:fs';

/** The quickest counts, since other work on the host only ever adds time. */
const TRIES = 3;
const TICKS_A_SECOND = 100;

/** This process's threads, and the children that it has waited for. Like qemu-mipsel, it needs Linux. */
function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  const afterName = readFileSync('/proc/self/stat', 'utf8').split(') ').at(-1)!.split(' ');
  const childTicks = Number(afterName[13]) + Number(afterName[14]);
  return (user + system) / 1e6 + childTicks / TICKS_A_SECOND;
}

interface Rate {
  readonly secondsPerPass: number;
  readonly instructionsPerSecond: number;
}

/**
 * The cost of a pass, from runs of about `seconds`, less that of a run of no passes. The runs that
 * find the length also warm it up. `run` gives the instructions executed, if it knows them.
 */
export function rateOf(run: (passes: number) => number, seconds: number): Rate {
  const time = (passes: number, tries: number): { cost: number; instructions: number } => {
    let [cost, instructions] = [Infinity, 0];
    for (let attempt = 0; attempt < tries; attempt++) {
      const start = cpuSeconds();
      instructions = run(passes);
      cost = Math.min(cost, cpuSeconds() - start);
    }
    return { cost, instructions };
  };
  const idle = time(0, 2).cost;
  for (let passes = 2; ;) {
    const extra = time(passes, 1).cost - idle;
    if (extra > seconds / 2) {
      const [long, empty] = [time(passes, TRIES), time(0, 1)];
      const cost = long.cost - Math.min(idle, empty.cost);
      // Otherwise it was the warming up that took the time.
      if (cost > seconds / 2)
        return {
          secondsPerPass: cost / passes,
          instructionsPerSecond: (long.instructions - empty.instructions) / cost,
        };
    }
    passes = Math.ceil(passes * Math.max(2, Math.min(8, seconds / Math.max(extra, 0))));
  }
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}
