/**
 * The dynamic check: in a run without faults, no execution of a region overwrites memory that it has
 * read, or needs more pages at once than its bound and the machine allow. The exception is a store in
 * a bundle that decrements `lc`, since no restart goes back past it. Were such stores out of step with
 * their iterations, the loop's first or last one would have no decrement beside it.
 */

import type { Instruction } from '../../asm/program.ts';
import type { SourcePosition } from '../../diagnostics/source.ts';
import type { Machine } from '../../machine/machine.ts';
import { INSTRUCTION_BYTES } from '../../machine/registers.ts';
import { positionOf, type AccessEvent, type Observer } from '../../sim/result.ts';
import type { Simulator } from '../../sim/simulator.ts';
import { addressOf } from '../../sim/state.ts';
import { decrementsCounter } from '../../sim/vliw/bundles.ts';
import { PLACE } from '../../sim/vliw/results.ts';
import { regionExtents, type Extent } from '../static/extent.ts';
import type { Flow } from '../static/flow.ts';
import { bundleAt } from '../static/in-flight.ts';
import { checkStackSlots } from '../static/stack-slots.ts';
import { distinct, type Violation } from '../violation.ts';
import { BarrierWatcher } from './barriers.ts';
import { overwrite, pageViolations } from './findings.ts';
import { PageWindow } from './page-window.ts';
import { NO_READER, Shadow } from './shadow.ts';

export interface RegionReport {
  /** From `.region`. */
  readonly id?: number;
  readonly position: SourcePosition;
  readonly counted: boolean;
  /** 0 if the run never reached it. */
  readonly entries: number;
  /** The most that one execution touched, code included; if counted, the most in flight together. */
  readonly pages: number;
  /** The bound from `.region`. */
  readonly maxPages?: number;
}

interface Tally {
  readonly extent: Extent;
  /** Loads whose value does not outlive a restart, although no write in their iteration shows it. */
  readonly rebuilt: ReadonlySet<number>;
  entries: number;
  pages: number;
}

class Watcher implements Observer {
  /** The first overwrite of each store's instruction. */
  readonly overwrites = new Map<Instruction, Violation>();
  private readonly shadow = new Shadow();
  private readonly pageShift: number;
  private open: { readonly tally: Tally; readonly window: PageWindow } | undefined = undefined;

  constructor(
    private readonly flow: Flow,
    private readonly simulator: Simulator,
    machine: Machine,
  ) {
    this.pageShift = Math.log2(machine.memory.pageSize);
  }

  begin(tally: Tally): void {
    tally.entries++;
    this.shadow.beginRegion();
    this.open = { tally, window: new PageWindow() };
    this.open.window.touchCode(addressOf(tally.extent.restart) >>> this.pageShift);
  }

  region: Observer['region'] = ({ kind }) => {
    if (!this.open) return;
    const { tally, window } = this.open;
    if (kind === 'count' && this.flow.vliw) {
      // `esc` later iterations have started by the time that one is complete.
      window.completeIteration(this.simulator.registers.general[PLACE.esc]);
      this.shadow.beginIteration();
    } else if (kind === 'count') window.countIteration();
    if (kind !== 'exit') return;
    if (this.simulator.nextInstruction) window.touchCode(this.simulator.pc >>> this.pageShift);
    tally.pages = Math.max(tally.pages, window.most);
    this.open = undefined;
  };

  trace: Observer['trace'] = (event) => {
    if (!this.open || event.kind !== 'instruction') return;
    const { window } = this.open;
    window.touchCode(event.address >>> this.pageShift);
    if (event.bundle)
      window.touchCode(
        (event.address + INSTRUCTION_BYTES * (event.bundle.length - 1)) >>> this.pageShift,
      );
    if (event.instruction.definition.mnemonic === 'commitbar_loop') {
      window.beginIteration();
      this.shadow.beginIteration();
    }
  };

  prefetch(address: number): void {
    this.open?.window.touchData(address >>> this.pageShift);
  }

  access({ direction, address, bytes, instruction }: AccessEvent): void {
    if (!this.open) return;
    const { tally, window } = this.open;
    const { instructions } = this.flow.program;
    const { pc } = this.simulator.registers;
    window.touchData(address >>> this.pageShift);
    if (direction === 'load') {
      const index = instructions.indexOf(instruction, pc);
      if (!tally.rebuilt.has(index)) this.shadow.read(address, bytes, index);
      return;
    }
    const reader = this.shadow.write(address, bytes);
    if (reader === NO_READER || this.overwrites.has(instruction)) return;
    const commits = bundleAt(this.flow, pc).some((index) => decrementsCounter(instructions[index]));
    if ((commits && tally.extent.counted) || this.flow.isBarrier(pc)) return;
    this.overwrites.set(
      instruction,
      overwrite(this.flow, instruction, address, reader, tally.extent.marker),
    );
  }
}

/** Runs `simulator`, which must take faults precisely, to its end. */
export function checkDynamically(
  flow: Flow,
  simulator: Simulator,
  machine: Machine,
): { regions: RegionReport[]; violations: Violation[] } {
  const tallies = regionExtents(flow).map((extent): Tally => {
    const slots = checkStackSlots(flow, extent, machine.vector?.length ?? 0);
    const hasFixup = extent.counted || extent.restart !== extent.entry;
    return { extent, rebuilt: hasFixup ? slots.rebuilt : new Set(), entries: 0, pages: 0 };
  });
  const byMarker = new Map(tallies.map((tally) => [tally.extent.marker, tally]));
  const watcher = new Watcher(flow, simulator, machine);
  const between =
    flow.program.scope === 'program' ? new BarrierWatcher(flow, simulator, machine) : undefined;
  while (!simulator.stop) {
    const { region } = simulator;
    if (region) watcher.begin(byMarker.get(region)!);
    else between?.begin();
    simulator.observe(region ? watcher : between);
    simulator.runToRegionBoundary();
  }
  const regions = tallies.map(({ extent: { marker, counted }, entries, pages }) => {
    const { id, maxPages } = marker.region ?? {};
    const position = positionOf(marker);
    return { id, position, counted, entries, pages, maxPages: maxPages || undefined };
  });
  const overPages = tallies.flatMap(({ extent, pages }) =>
    pageViolations(extent.marker, pages, machine, extent.counted),
  );
  return {
    regions,
    violations: distinct([
      ...watcher.overwrites.values(),
      ...overPages,
      ...(between?.violations() ?? []),
    ]),
  };
}
