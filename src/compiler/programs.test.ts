import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { PRESETS } from '../machine/presets.ts';
import { runFile } from '../testing/run.ts';
import { inTurn, testPrograms } from '../testing/testdata.ts';

const STORM = {
  set: ['tlb.entries=16'],
  faults: ['at:3', 'at:900', 'every:7001', 'random:5000', 'switch:15013', 'page:0.5'],
};

const UNMARKED = [
  ['scalar', { ...STORM, machine: PRESETS.scalar }],
  ['at -O0', { optimize: false }],
  ['vectorised with no markers', { ...STORM, markers: 'none' }],
];

const SCHEMES = [
  { markers: 'basic', inputs: 'copy' },
  { markers: 'prefetch', inputs: 'split' },
  { markers: 'counted', inputs: 'auto' },
  { markers: 'auto', inputs: 'auto' },
];

/** Well below the timers' periods, which would livelock a longer region. */
const maxRegionCycles = 1500;

/** These kernels have no loop that may run as vector code. */
const SCALAR_KERNELS = ['kernels/recurrence', 'kernels/volatile'];

describe.each(testPrograms().map((program, seed) => ({ ...program, seed })))('$name', (program) => {
  const { name, path, expectedPath, seed } = program;

  function runAndCompare(options) {
    const { output, stop, stats } = runFile(path, { ...options, seed });
    expect(stop).toEqual({ kind: 'exit', status: 0 });
    expect(output).toBe(readFileSync(expectedPath, 'utf8'));
    return stats;
  }

  const isKernel = name.startsWith('kernels/');
  test.each(inTurn(UNMARKED, seed))("prints what gcc's build prints %s", (_, options) => {
    runAndCompare(options);
  });

  // With a kernel named, the faults all fall inside it.
  const kernel = /^(programs|loops)/.test(name) ? undefined : 'kernel';

  test.each(inTurn(SCHEMES, seed))('and with $markers markers in a storm of faults', (scheme) => {
    const stats = runAndCompare({ ...STORM, ...scheme, maxRegionCycles, kernel });
    if (!isKernel) return;
    expect(stats.vectorInstructions > 0).toBe(!SCALAR_KERNELS.includes(name));
    // Prefetching may spare a short kernel every restart, but basic regions meet a cold TLB.
    if (scheme.markers === 'basic') expect(stats.restarts > 0).toBe(stats.vectorInstructions > 0);
  });

  test.each(inTurn(SCHEMES, seed + 1))('and on vliw with $markers markers in a storm', (scheme) => {
    runAndCompare({ ...STORM, ...scheme, machine: PRESETS.vliw, maxRegionCycles, kernel });
  });
});
