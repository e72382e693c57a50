// The reference is the scalar core, stepped with no faults. For a longer run:
//   RANDOM_PROGRAMS=40 npx vitest run src/hardware/precision
import { expect, test } from 'vitest';
import { PRESETS } from '../machine/presets.ts';
import { Random } from '../sim/faults/random.ts';
import { Simulator } from '../sim/simulator.ts';
import { pairings, simulatorFor } from './test-core.ts';
import { DATA_BYTES, randomProgram, withBarriers } from './test-programs.ts';

const PROGRAMS = Number(process.env.RANDOM_PROGRAMS ?? 3);
/** Faults this far apart share a run. Each still finds older instructions in flight. */
const STRIDE = 12;

function stateOf({ registers: { general, words }, memory }, program) {
  const bytes = (view) => Buffer.from(view.buffer, view.byteOffset, view.byteLength);
  const data = memory.view(program.dataBase, DATA_BYTES);
  return Buffer.concat([general.subarray(0, 35), words, data].map(bytes));
}

/** The state and the PC before each instruction, and at the end. */
function sequentialStates(program) {
  const simulator = new Simulator(program, { machine: PRESETS.scalar });
  const states = [];
  for (; !simulator.stop; simulator.step())
    states[simulator.instructions] = { pc: simulator.pc, bytes: stateOf(simulator, program) };
  expect(simulator.stop.kind).toBe('exit');
  states[simulator.instructions] = { bytes: stateOf(simulator, program) };
  return states;
}

/** The first program runs on the preset, and each other on a machine of its own. */
function settingsFor(seed) {
  const random = new Random(seed, 1);
  const upTo = (most) => 1 + random.below(most);
  const either = (a, b) => (random.coin() ? a : b);
  if (seed === 0) return '';
  return `entries=${upTo(12)} instances=${upTo(4)} stores=${either('issue', 'pipeline')}
    fetchCycles=${random.below(3)} notifyCycles=${random.below(2)} cache.hitCycles=${upTo(6)}
    latency.integer=${upTo(3)} latency.add=${upTo(8)} latency.store=${upTo(6)} latency.branch=${upTo(3)}
    units.memory=${upTo(3)} units.add=${upTo(2)} stations.memory=${upTo(8)}
    checkpoints.count=${upTo(3)} checkpoints.distance=${upTo(12)} checkpoints.stores=${upTo(3)}
    interrupts=${random.below(4) === 0 ? 'drain' : 'flush'}`;
}

const cases = Array.from({ length: PROGRAMS }, (_, seed) => {
  const program = randomProgram(seed);
  const states = sequentialStates(program);
  const numbers = states.slice(1).map((_, index) => index + 1);
  const atEach = Array.from({ length: STRIDE }, (_, phase) =>
    numbers.flatMap((n) => (n % STRIDE === phase ? [`at:${n}`] : [])).join(' '),
  );
  const settings = settingsFor(seed);
  const paged = `${settings} memory.pageSize=256 tlb.entries=3 tlb.microEntries=1`;
  const runs = [
    ...pairings(`${settings} tlb.refill=off`).flatMap((pairing) =>
      [...atEach, 'random:15', 'every:1'].map((fault) => ({ ...pairing, fault })),
    ),
    ...pairings(paged).map((pairing) => ({ ...pairing, fault: 'page:0.5 switch:90' })),
  ];
  return { seed, program, states, runs };
});

/** Runs to the end, and lists the faults at which the handler saw a state that is not sequential. */
function faulted({ seed, program, states }, { name, ...options }) {
  const [wrong, counted] = [[], []];
  const onFault = ({ fault: { kind, instructions, pc } }) => {
    const expected = states[instructions];
    const same = expected?.bytes.equals(stateOf(simulator, program)) && (expected.pc ?? pc) === pc;
    if (!same) wrong.push(`${kind} after ${instructions}`);
    if (kind === 'at') counted.push(`at:${instructions + 1}`);
  };
  const simulator = simulatorFor(program, { ...options, seed, onFault, maxCycles: 1e6 });
  const { stop } = simulator.run();
  const finished = stop.kind === 'exit' && states.at(-1).bytes.equals(stateOf(simulator, program));
  return { wrong, counted, finished, label: `${name}, seed ${seed}, ${options.fault}` };
}

const runsOf = (scheme) =>
  cases.flatMap((each) =>
    each.runs.filter(({ exceptions }) => exceptions === scheme).map((run) => [each, run]),
  );

test.each(['in-order', 'reorder', 'reorder-bypass', 'history', 'future', 'checkpoint'])(
  '%s has the sequential state at a fault in every instruction, and at every timer and miss',
  (scheme) => {
    expect(runsOf(scheme).length).toBeGreaterThan(0);
    for (const [each, run] of runsOf(scheme)) {
      const { wrong, counted, finished, label } = faulted(each, run);
      expect({ wrong, finished }, label).toEqual({ wrong: [], finished: true });
      if (run.fault.startsWith('at:')) expect(counted.join(' '), label).toBe(run.fault);
    }
  },
);

test('imprecise fails the same test under every issue policy, and gets wrong results', () => {
  const outcomes = runsOf('imprecise')
    .filter(([, { fault }]) => fault.startsWith('at:'))
    .map(([each, run]) => ({ ...faulted(each, run), issue: run.machine.pipeline.issue }));
  const policies = (failed) => [...new Set(outcomes.filter(failed).map(({ issue }) => issue))];
  const all = ['in-order', 'scoreboard', 'tomasulo'];
  expect(policies(({ wrong }) => wrong.length > 0)).toEqual(all);
  expect(policies(({ finished }) => !finished).sort()).toEqual(all);
});

test('the ideal machine ends in the sequential state', () => {
  for (const [each, run] of runsOf('precise')) {
    const { finished, label } = faulted(each, run);
    expect(finished, label).toBe(true);
  }
});

test('restart has no precise state at a fault, and yet ends in the sequential one', () => {
  let imprecise = 0;
  for (const [each, run] of runsOf('restart')) {
    // A region has to fit between two interrupts, and its pages in the TLB.
    if (!run.fault.startsWith('at:') && run.fault !== 'random:15') continue;
    const fault = run.fault.replace('random:15', 'random:60 page:0.5');
    const marked = { ...each, program: withBarriers(each.program) };
    const { wrong, finished, label } = faulted(marked, { ...run, fault });
    expect(finished, label).toBe(true);
    imprecise += wrong.length;
  }
  expect(imprecise).toBeGreaterThan(0);
});
