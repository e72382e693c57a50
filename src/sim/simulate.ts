/** The simulator's door. A machine stop is a result, never an exception. */
import type { Program } from '../asm/program.ts';
import type { SimulateOptions } from './parts.ts';
import type { RunResult } from './result.ts';
import { Simulator } from './simulator.ts';

export type { SimulateOptions } from './parts.ts';
export type { ExceptionScheme, RegionStats, RunResult, Stats, Stop, TraceEvent } from './result.ts';

export function simulate(program: Program, options: SimulateOptions): RunResult {
  return new Simulator(program, options).run();
}
