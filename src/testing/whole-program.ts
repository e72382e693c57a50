/** Puts a program through `--scope program`: dense interrupts first, and then `verify`. */

import { build } from '../compiler/compile.ts';
import type { Loaded } from '../compiler/load.ts';
import type { Machine } from '../machine/machine.ts';
import { PRESETS } from '../machine/presets.ts';
import { simulate } from '../sim/simulate.ts';
import { verify } from '../verify/verify.ts';

export const WHOLE_PROGRAM_TARGETS: readonly Machine[] = [
  PRESETS.scalar,
  PRESETS.vmips,
  PRESETS.vliw,
];

/** The mean gap is about two scalar regions, and longer where there are parallel loops to get through. */
const INTERRUPT_CYCLES = 100;
const PARALLEL_REGION_CYCLES = 1000;
const INJECTED_FAULTS = 40;
const MAX_CYCLES = 1e11;

/** Describes what went wrong. */
export function wholeProgramProblems(loaded: Loaded, expected: string, machine: Machine): string[] {
  const { program } = build(loaded, {
    machine,
    scope: 'program',
    check: true,
    faultInterval: machine === PRESETS.scalar ? undefined : PARALLEL_REGION_CYCLES,
  });
  const cycles = program.instructions.some(({ region }) => region)
    ? PARALLEL_REGION_CYCLES / 4
    : INTERRUPT_CYCLES;
  const faults = [{ kind: 'random', cycles }] as const;
  const { stop, stdout, stats } = simulate(program, { machine, faults, maxCycles: MAX_CYCLES });
  if (stop.kind !== 'exit') return [`${stop.kind} at line ${stop.position?.line}: ${stop.message}`];
  const { violations, faultPoints } = verify(program, { machine, budget: INJECTED_FAULTS });
  return [
    ...(Buffer.from(stdout).toString() === expected ? [] : ["does not print gcc's output"]),
    ...(stats.reexecutedInstructions > 0 ? [] : ['no interrupt undid any work']),
    ...(faultPoints > 0 || violations.length > 0 ? [] : ['verify injected no fault']),
    ...violations.map(({ position, message }) => `line ${position.line}: ${message}`),
  ];
}
