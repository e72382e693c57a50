/**
 * Simulated results are published, so work on the simulator's speed must not change them. The
 * programs are compiler output, frozen as text; the results are those of the one-instruction stepper.
 */
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { configureMachine } from '../machine/configure.ts';
import { PRESETS } from '../machine/presets.ts';
import { ROOT } from '../testing/testdata.ts';
import { run } from './test-machine.ts';

const FOLDER = join(ROOT, 'testdata/pinned');
const PINNED = JSON.parse(readFileSync(join(FOLDER, 'results.json'), 'utf8'));

const SMALL_TLB = ['tlb.refill=software', 'tlb.entries=14', 'tlb.microEntries=2'];
const SETTINGS = {
  plain: {},
  kernel: { kernel: 'kernel', repeat: 2 },
  timers: { fault: 'random:30000 switch:70000 at:90000' },
  precise: { fault: 'every:3000 page:0.3', exceptions: 'precise', set: SMALL_TLB },
  imprecise: { fault: 'every:9000', exceptions: 'imprecise', kernel: 'kernel' },
  'small TLB': { set: SMALL_TLB },
  paging: { fault: 'page:0.5', set: ['tlb.refill=hardware', 'memory.frames=15'] },
  'small pages': { set: ['memory.pageSize=512', 'cache.bytes=2048', 'cache.ways=2'] },
};

/** Keys that are added to the statistics later leave the hash alone. */
const KEYS =
  `cycles instructions operations pipelinedOperations restarts reexecutedInstructions faults tlb
  page interrupt contextSwitches handlerCycles worstInterruptLatency switchBytes contextBytes
  kernelCalls vectorInstructions vectorElements resourceCycles integer logic add multiply divide load
  store arithmetic channel control longestRegionCycles regions
  records address kind cycle pc resumePc lost`.split(/\s+/);

const hash = (value) =>
  createHash('sha256').update(JSON.stringify(value, KEYS)).digest('hex').slice(0, 12);

const PROGRAMS = [
  'vmips.auto',
  'vmips.counted',
  'vmips-textbook.basic',
  'scalar.none',
  'vliw.auto',
];

it.each(PROGRAMS.flatMap((program) => Object.keys(SETTINGS).map((name) => [program, name])))(
  'gives the pinned results for %s, %s',
  (program, name) => {
    const { set = [], ...options } = SETTINGS[name];
    const machine = configureMachine(PRESETS[program.split('.')[0]], set);
    const text = readFileSync(join(FOLDER, `${program}.s`), 'utf8');
    const { stop, stats, faultLog } = run(text, { ...options, machine, logFaults: true });
    const regions = stats.regions.map((r) => [r.address, r.entries, r.restarts, r.cycles]);
    const ending = stop.kind === 'exit' ? `exit ${stop.status}` : stop.kind;
    const found = `${ending}; ${stats.cycles} cycles, ${faultLog.records.length} faults; statistics ${hash({ ...stats, regions })}, log ${hash(faultLog)}`;
    expect(found).toBe(PINNED[`${program}, ${name}`]);
  },
);
