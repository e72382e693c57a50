// RANDOM_LOOPS sets how many cases run, and RANDOM_SEED which.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { configureMachine } from '../../src/machine/configure.ts';
import { PRESETS } from '../../src/machine/presets.ts';
import { outputOf, randomLoop, sourceOf } from '../../src/testing/random-loops.ts';
import { nestOutput, nestSource, randomNest } from '../../src/testing/random-nests.ts';
import { runC } from '../../src/testing/run.ts';
import { verify } from '../../src/verify/verify.ts';

const RUNS = Number(process.env.RANDOM_LOOPS ?? 25);
const seed = Number(process.env.RANDOM_SEED ?? 1);

const PROGRAMS = {
  loops: randomLoop.map((loop) => ({ source: sourceOf(loop), output: outputOf(loop) })),
  nests: randomNest.map((nest) => ({ source: nestSource(nest), output: nestOutput(nest) })),
};

const settings = (choices) =>
  fc
    .tuple(...Object.values(choices).map((values) => fc.constantFrom(...values)))
    .map((values) => Object.keys(choices).map((key, k) => `${key}=${values[k]}`));

const memorySystem = settings({
  'tlb.refill': ['software', 'software', 'software', 'hardware'],
  'tlb.entries': [248, 64, 24, 16, 10],
  'memory.pageSize': [4096, 1024, 256],
  'memory.frames': [0, 0, 0, 20, 100],
});

const vectorUnit = settings({
  'vector.length': [64, 64, 64, 8, 24, 128],
  'vector.registers': [32, 32, 8, 4],
  'vector.lanes': [4, 1, 8],
  'vector.queue': [16, 4, 40],
  'vector.chaining': [true, true, false],
  'vector.inOrder': [false, true],
});

const bundles = settings({
  'vliw.slots.arithmetic': [3, 3, 1, 6],
  'vliw.slots.load': [1, 1, 2],
  'vliw.slots.store': [1, 1, 2],
  'vliw.latency.load': [2, 2, 5],
  'vliw.latency.float': [2, 4],
  'vliw.registers.general': [32, 32, 16],
  'vliw.model': ['EQ', 'EQ', 'LEQ'],
});

const compilation = fc.record({
  markers: fc.constantFrom('auto', 'basic', 'prefetch', 'counted'),
  inputs: fc.constantFrom('auto', 'copy', 'split'),
  maxRegionCycles: fc.constantFrom(undefined, 700, 3000, 20000),
  seed: fc.nat(1000),
  kinds: fc.subarray(['at', 'every', 'random', 'switch', 'page']),
});

/** Timers are slow enough for a region of the promised length to finish, even from a flushed TLB. */
function faultsFor({ kinds, maxRegionCycles, seed }, machine) {
  const longest = maxRegionCycles ?? 1e7;
  const specs = {
    at: `at:${1 + seed}`,
    every: `every:${3 * longest}`,
    random: `random:${longest}`,
    switch: `switch:${longest * (machine.tlb.entries + 2)}`,
    page: 'page:0.5',
  };
  return kinds.map((kind) => specs[kind]);
}

function survives(preset, { source, output }, memory, shape, options) {
  const machine = configureMachine(preset, [...memory, ...shape]);
  const faults = faultsFor(options, machine);
  // Only auto reads it.
  const faultInterval = options.seed % 2 === 0 ? options.maxRegionCycles : undefined;
  const run = runC(source, {
    ...options,
    machine,
    faults,
    faultInterval,
    keepsTlb: !faults.some((fault) => fault.startsWith('switch')),
    kernel: 'kernel',
    maxCycles: 2e9,
  });
  expect(run.stop, source).toEqual({ kind: 'exit', status: 0 });
  expect(run.output, source).toBe(output);
  if (run.stats.regions.length === 0 && !run.stats.regionLengths) return false;
  expect(run.stats.longestRegionCycles, source).toBeLessThanOrEqual(
    options.maxRegionCycles ?? Infinity,
  );
  // The dynamic check compares the pages that each region touches with its bound.
  const { violations } = verify(run.compilation.program, { machine, checks: ['dynamic'] });
  expect(
    violations.map(({ message }) => message),
    source,
  ).toEqual([]);
  return run.stats.restarts > 0;
}

test.each([
  ['loops', 'vmips', 'loops', vectorUnit, 1],
  ['loops', 'vliw', 'loops', bundles, 1],
  ['loops', 'scalar', 'program', fc.constant([]), 1 / 2],
  ['loops', 'vmips', 'program', vectorUnit, 1 / 4],
  ['loops', 'vliw', 'program', bundles, 1 / 4],
  ['nests', 'vmips', 'loops', vectorUnit, 1],
  ['nests', 'vliw', 'loops', bundles, 1],
  ['nests', 'scalar', 'program', fc.constant([]), 1 / 4],
  ['nests', 'vmips', 'program', vectorUnit, 1 / 4],
])(
  'random %s on random %s machines, with regions over the %s, are right, finish, and keep to their bounds',
  (kind, target, scope, shape, share) => {
    const numRuns = Math.ceil(share * RUNS);
    let restarted = 0;
    fc.assert(
      fc.property(
        PROGRAMS[kind],
        memorySystem,
        shape,
        compilation,
        (program, memory, set, options) => {
          if (survives(PRESETS[target], program, memory, set, { ...options, scope })) restarted++;
        },
      ),
      { seed, numRuns, endOnFailure: true },
    );
    expect(restarted).toBeGreaterThan(numRuns / 8);
  },
  RUNS * 10_000,
);
