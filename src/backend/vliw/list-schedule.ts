/**
 * List scheduling of a function's blocks, in layout order and by critical path within each.
 *
 * Nothing is in flight at a call, a return, a host call, a marker or a pipelined loop. A result may
 * be in flight across a branch: a block that is scheduled later waits for it where it needs it, and
 * a branch to a block that is scheduled already waits only until that block would not notice.
 * Nothing crosses a barrier, though its region's results may still be in flight after it.
 */

import { standsAlone } from '../../machine/vliw.ts';
import { fallsThrough } from '../emit/statements.ts';
import type { MachineBlock, MachineFunction, MachineInstruction } from '../machine-ir.ts';
import { definitionOf, lastOf, targetsOf } from '../machine-ir.ts';
import { orderings, readsOf, writesOf, type State } from './ordering.ts';
import { isStore, issue, latencyFor, type Bundle, type Target } from './target.ts';

/** Longer runs are scheduled in parts, since accesses are compared in pairs. */
const LONGEST_RUN = 200;

/** For each result in flight, the first cycle that sees it. */
type Landings = Map<State, number>;

export function listSchedule(fn: MachineFunction, target: Target): Map<MachineBlock, Bundle[]> {
  const inherited = new Map<MachineBlock, Landings>(fn.blocks.map((block) => [block, new Map()]));
  const timelines = new Map<MachineBlock, Timeline>();
  fn.blocks.forEach((block, index) => {
    const timeline = new Timeline(inherited.get(block)!, target);
    timelines.set(block, timeline);
    const falls = fallsThrough(lastOf(block), fn.blocks[index + 1]);
    const scheduled = targetsOf(block).flatMap((to) => timelines.get(to) ?? []);
    timeline.schedule(falls ? block.instructions.slice(0, -1) : block.instructions, scheduled);
    for (const to of targetsOf(block)) if (!timelines.has(to)) timeline.handOn(inherited.get(to)!);
  });
  return new Map([...timelines].map(([block, { bundles }]) => [block, bundles]));
}

function isAlone(instruction: MachineInstruction): boolean {
  const definition = definitionOf(instruction);
  return standsAlone(definition) || definition.flow === 'stop' || definition.mnemonic === 'nop';
}

class Timeline {
  readonly bundles: Bundle[] = [];
  /** The first cycle in which the block touches each register. */
  private readonly firstTouches = new Map<State, number>();
  /** No later than the first cycle in which the block leaves or needs everything to have landed. */
  private quietFrom = Infinity;
  /** Where the current run starts. */
  private floor = 0;

  constructor(
    private readonly landings: Landings,
    private readonly target: Target,
  ) {}

  /** `successors` are those that are scheduled already, this block included if it is one. */
  schedule(instructions: readonly MachineInstruction[], successors: readonly Timeline[]): void {
    let run: MachineInstruction[] = [];
    for (const instruction of instructions) {
      if (isAlone(instruction) || definitionOf(instruction).flow !== 'next') {
        this.close(run, instruction, successors);
        run = [];
        continue;
      }
      if (run.length === LONGEST_RUN) {
        this.scheduleRun(run);
        this.floor = this.bundles.length;
        run = [];
      }
      run.push(instruction);
      if (instruction.barrier) {
        this.scheduleRun(run);
        this.floor = this.bundles.length;
        run = [];
      }
    }
    this.scheduleRun(run);
    this.quietFrom = Math.min(this.quietFrom, this.bundles.length);
  }

  handOn(inherited: Landings): void {
    for (const [state, landing] of this.landings) {
      const left = landing - this.bundles.length;
      if (left > (inherited.get(state) ?? 0)) inherited.set(state, left);
    }
  }

  private scheduleRun(run: readonly MachineInstruction[]): void {
    const before = orderings(run, this.target);
    const heights = run.map((instruction) => latencyFor(instruction, this.target.vliw));
    for (let k = run.length - 1; k >= 0; k--) {
      for (const { after, delay } of before[k]) {
        heights[after] = Math.max(heights[after], heights[k] + delay);
      }
    }
    const cycles = run.map((instruction) => this.readyAt(instruction));
    // An instruction is at least as high as those that follow it, so this order respects them.
    for (const k of [...run.keys()].sort((a, b) => heights[b] - heights[a] || a - b)) {
      for (const { after, delay } of before[k]) {
        cycles[k] = Math.max(cycles[k], cycles[after] + delay);
      }
      cycles[k] = this.place([run[k]], cycles[k]);
    }
  }

  /** Schedules a run and then the instruction that ends it. */
  private close(
    run: readonly MachineInstruction[],
    closer: MachineInstruction,
    successors: readonly Timeline[],
  ): void {
    const commits = closer.opcode === 'brlc' && run.at(-1)?.source?.access.commits;
    this.scheduleRun(commits ? run.slice(0, -1) : run);
    const group = commits ? [run.at(-1)!, closer] : [closer];
    const { length } = this.bundles;
    // A committing store may have to follow an access in the last bundle.
    const follows = (other: MachineInstruction): boolean =>
      isStore(other) || other.source?.access.volatile === true;
    const waits = commits && this.bundles.at(-1)?.operations.some(follows);
    let cycle = Math.max(this.floor, isAlone(closer) || waits ? length : length - 1);
    this.quietFrom = Math.min(this.quietFrom, cycle);

    const leaves = !closer.targets;
    for (const [state, landing] of this.landings) {
      const slacks = leaves ? [0] : successors.map((successor) => successor.slackFor(state));
      const slack = slacks.reduce((least, each) => Math.min(least, each), Infinity);
      cycle = Math.max(cycle, isAlone(closer) ? landing : landing - 1 - slack);
    }
    // It is the callee that reads a call's arguments.
    const readers = group.filter(({ opcode }) => opcode !== 'jal');
    cycle = Math.max(cycle, ...readers.map((member) => this.readyAt(member)));
    this.floor = this.place(group, cycle) + 1;
    if (leaves) this.landings.clear();
  }

  /** For how many of the block's cycles a write to `state` may still be in flight. */
  private slackFor(state: State): number {
    return Math.min(this.firstTouches.get(state) ?? Infinity, this.quietFrom);
  }

  private readyAt(instruction: MachineInstruction): number {
    const touched = [...readsOf(instruction), ...writesOf(instruction)];
    return Math.max(this.floor, ...touched.map((state) => this.landings.get(state) ?? 0));
  }

  private place(group: readonly MachineInstruction[], earliest: number): number {
    const { vliw } = this.target;
    const cycle = issue(this.bundles, earliest, group, vliw);
    for (const instruction of group) {
      const writes = writesOf(instruction);
      for (const state of [...readsOf(instruction), ...writes]) {
        this.firstTouches.set(state, Math.min(cycle, this.firstTouches.get(state) ?? cycle));
      }
      for (const state of writes) this.landings.set(state, cycle + latencyFor(instruction, vliw));
    }
    return cycle;
  }
}
