/**
 * Chooses the fault points. There is an interrupt before each instruction that runs inside a region,
 * and a fault inside each vector access. Past the budget they are sampled, in constant memory: each
 * instruction's first execution, then its last, then the rest at random.
 */

import type { Instruction } from '../../asm/program.ts';
import { Random } from '../../sim/faults/random.ts';
import type { Simulator } from '../../sim/simulator.ts';
import { regionExtents } from '../static/extent.ts';
import { append, type Flow } from '../static/flow.ts';

export interface FaultPoint {
  /** The instructions executed before it, in the whole run. */
  readonly after: number;
  readonly instruction: Instruction;
  /** Its marker, or else its first instruction. */
  readonly region: Instruction;
  /** For a fault inside a vector access. */
  readonly element?: number;
  /** A second fault comes this many instructions after the restart. */
  readonly again?: number;
}

interface Plan {
  /** In the order of the run. */
  readonly points: readonly FaultPoint[];
  /** How many single faults there are to choose from, and at how many instructions of the code. */
  readonly possible: number;
  readonly instructions: number;
}

/** Without a budget, as many as take about this many simulated instructions, within limits. */
const DEFAULT_WORK = 600_000;
const MOST_BY_DEFAULT = 2000;
const SECOND_FAULT_SHARE = 1 / 4;
const SECOND_FAULT_ROUNDS = 3;
const LONGEST_DELAY = 100;
/** Apart from the simulator's own streams. */
const STREAM = 1000;

/**
 * Under `.scope program` a stretch ends just before a barrier, and not after it, since that may be a
 * system call.
 */
export function isMidRegion(flow: Flow, simulator: Simulator): boolean {
  if (simulator.stop) return false;
  const { pc } = simulator.registers;
  return (
    simulator.region !== undefined ||
    (flow.program.scope === 'program' && flow.exists(pc) && !flow.isBarrier(pc))
  );
}

class Survey {
  /** By region, then by instruction and kind of fault. */
  readonly extremes = new Map<Instruction, Map<number, [FaultPoint, FaultPoint]>>();
  readonly reservoir: FaultPoint[] = [];
  possible = 0;
  /** Sums over the unbroken stretches of regions, each of which a faulted run has to finish. */
  private lengths = 0;
  private squares = 0;

  constructor(
    private readonly capacity: number,
    private readonly random: Random,
  ) {}

  /** The instructions that a typical fault point costs. */
  get cost(): number {
    return this.squares / Math.max(1, this.lengths);
  }

  /** Steps from the start of a region to the end of its stretch, and through the barrier if it has one. */
  addStretch(flow: Flow, simulator: Simulator): void {
    const start = simulator.instructions;
    const head = simulator.nextInstruction!;
    for (; isMidRegion(flow, simulator); simulator.step())
      this.addStep(simulator, simulator.region ?? head);
    if (flow.program.scope === 'program' && !simulator.stop) {
      this.addStep(simulator, head);
      simulator.step();
    }
    this.lengths += simulator.instructions - start;
    this.squares += (simulator.instructions - start) ** 2;
  }

  private addStep(
    { instructions: after, nextInstruction: instruction, registers }: Simulator,
    region: Instruction,
  ): void {
    if (!instruction) return;
    this.add(2 * registers.pc, { after, instruction, region });
    const { access, vector } = instruction.definition;
    const { length, maximum } = registers.vector;
    const elements = access?.addressing === 'whole' ? maximum : length;
    if (!access || !vector || elements === 0) return;
    const element = this.random.coin() ? elements - 1 : this.random.below(elements);
    this.add(2 * registers.pc + 1, { after, instruction, region, element });
  }

  private add(key: number, point: FaultPoint): void {
    if (!this.extremes.has(point.region)) this.extremes.set(point.region, new Map());
    const extremes = this.extremes.get(point.region)!;
    extremes.set(key, [extremes.get(key)?.[0] ?? point, point]);
    const place =
      this.possible < this.capacity ? this.possible : this.random.below(this.possible + 1);
    if (place < this.capacity) this.reservoir[place] = point;
    this.possible++;
  }
}

function shuffled<T>(items: readonly T[], random: Random): T[] {
  const keyed = items.map((item) => ({ item, key: random.word() }));
  return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
}

/** Each round puts a second fault at every distance from a restart, so that it meets all the fixup. */
function secondFaults(
  singles: readonly FaultPoint[],
  sizes: ReadonlyMap<Instruction, number>,
  random: Random,
): FaultPoint[] {
  const byRegion = new Map<Instruction, FaultPoint[]>();
  for (const point of singles) append(byRegion, point.region, point);
  const round = (): FaultPoint[] =>
    [...sizes].flatMap(([region, size]) => {
      const points = byRegion.get(region) ?? [];
      const length = points.length === 0 ? 0 : Math.min(size, LONGEST_DELAY);
      return Array.from({ length }, (_, k) => ({
        ...points[random.below(points.length)],
        again: k + 1,
      }));
    });
  return Array.from({ length: SECOND_FAULT_ROUNDS }, () => shuffled(round(), random)).flat();
}

/**
 * Runs `simulator` to its end. With a kernel, only the regions inside it take faults. The dynamic
 * check's run cannot serve for this one: it never restarts, so it counts other instructions.
 */
export function planFaults(
  flow: Flow,
  simulator: Simulator,
  options: { budget?: number; seed: number },
): Plan {
  const random = new Random(options.seed, STREAM);
  const survey = new Survey(options.budget ?? MOST_BY_DEFAULT, random);
  while (!simulator.stop) {
    const isOpen = simulator.region !== undefined || flow.program.scope === 'program';
    if (isOpen && simulator.measuring) survey.addStretch(flow, simulator);
    else simulator.runToRegionBoundary();
  }

  const extremes = [...survey.extremes.values()].flatMap((each) => [...each.values()]);
  const [firsts, lasts] = [0, 1].map((end) => extremes.map((pair) => pair[end]));
  const essential = new Set([...firsts, ...lasts]).size;
  const affordable = Math.min(MOST_BY_DEFAULT, Math.ceil(DEFAULT_WORK / survey.cost));
  const budget =
    options.budget ?? Math.max(affordable, Math.ceil(essential / (1 - SECOND_FAULT_SHARE)));

  const ranked = [
    ...new Set([firsts, lasts, survey.reservoir].flatMap((tier) => shuffled(tier, random))),
  ];
  const sizes = new Map(regionExtents(flow).map(({ marker, all }) => [marker, all.size]));
  for (const [head, { size }] of survey.extremes) if (!sizes.has(head)) sizes.set(head, size - 1);
  const doubles = secondFaults(ranked, sizes, random);
  const reserved = Math.min(doubles.length, Math.floor(budget * SECOND_FAULT_SHARE));
  const singles = ranked.slice(0, Math.max(budget - reserved, Math.min(budget, firsts.length)));
  const points = [...singles, ...doubles.slice(0, budget - singles.length)];
  // At one place the simplest fault goes first, since it is the easiest to replay.
  const complexity = ({ element, again }: FaultPoint): number =>
    (again ? 2 : 0) + (element === undefined ? 0 : 1);
  return {
    points: points.sort((a, b) => a.after - b.after || complexity(a) - complexity(b)),
    possible: survey.possible,
    instructions: new Set(firsts.map(({ instruction }) => instruction)).size,
  };
}
