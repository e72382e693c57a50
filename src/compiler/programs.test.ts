import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { PRESETS } from '../machine/presets.ts';
import { runFile } from '../testing/run.ts';
import { testPrograms } from '../testing/testdata.ts';

const SMALL_TLB = ['tlb.entries=16'];
const STORM = ['at:900', 'at:20001', 'every:7001', 'random:5000', 'switch:15013', 'page:0.5'];
/** A timer of a few thousand cycles would livelock longer regions. */
const MARKED = { set: SMALL_TLB, faults: STORM, maxRegionCycles: 1500 };

const WAYS = [
  ['scalar', { machine: PRESETS.scalar, set: SMALL_TLB, faults: STORM }],
  ['-O0', { optimize: false }],
  ['vectorised with no markers', { markers: 'none', set: SMALL_TLB, faults: STORM }],
  ['basic markers in a storm', { ...MARKED, markers: 'basic', inputs: 'copy' }],
  ['prefetch markers in a storm', { ...MARKED, markers: 'prefetch', inputs: 'split' }],
  ['counted markers in a storm', { ...MARKED, markers: 'counted' }],
  ['auto markers in a storm', { ...MARKED, markers: 'auto', faultInterval: 2500 }],
];

/** Their kernels have no loop that may run as vector code. */
const SCALAR_KERNELS = ['kernels/recurrence', 'kernels/volatile'];

describe.each(testPrograms().map((program, seed) => ({ ...program, seed })))('$name', (program) => {
  const { name, path, expectedPath, seed } = program;
  const expected = readFileSync(expectedPath, 'utf8');
  const kernel = name.startsWith('kernels/') ? 'kernel' : undefined;

  test.each(WAYS)("prints what gcc's build prints: %s", (_, options) => {
    // With a kernel named, the faults all fall inside it; otherwise it is inlined, as it would be.
    const marked = options.maxRegionCycles !== undefined;
    const { output, stop, stats } = runFile(path, {
      ...options,
      seed,
      kernel: marked ? kernel : undefined,
    });
    expect(stop).toEqual({ kind: 'exit', status: 0 });
    expect(output).toBe(expected);
    if (!marked || !kernel) return;
    if (SCALAR_KERNELS.includes(name)) expect(stats.vectorInstructions).toBe(0);
    else expect(stats.restarts).toBeGreaterThan(0);
  });
});
