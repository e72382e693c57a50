/**
 * Time and counts. The program clock stands still while a handler runs, so timers and the vector
 * unit never see handler time. Outside the kernel, counts go to a second set that nobody reads.
 */
import type { Program } from '../asm/program.ts';
import type { Machine, VectorPipe, Vliw } from '../machine/machine.ts';
import { saveArrays, saveFields, together, type Restore } from './checkpoint.ts';
import {
  positionOf,
  type Observer,
  type ProgramInstruction,
  type RegionLengths,
  type Stats,
} from './result.ts';
import { addressOf } from './state.ts';

export const PIPES: readonly VectorPipe[] = [
  'integer',
  'logic',
  'add',
  'multiply',
  'divide',
  'load',
  'store',
];

class RegionCounts {
  entries = 0;
  restarts = 0;
  cycles = 0;
  handlerCycles = 0;
  lostCycles = 0;
}

class Counts {
  restarts = 0;
  reexecutedInstructions = 0;
  tlbMisses = 0;
  pageFaults = 0;
  interrupts = 0;
  contextSwitches = 0;
  handlerCycles = 0;
  switchBytes = 0;
  kernelCalls = 0;
  vectorInstructions = 0;
  vectorElements = 0;
  stallCycles = 0;
  channelCycles = 0;
  longestRegionCycles = 0;
  worstInterruptLatency = 0;
  arithmeticOperations = 0;
  loadOperations = 0;
  storeOperations = 0;
  pipelinedOperations = 0;
  regionInstructions = 0;
  /** Finished regions, by the binary logarithm of their length. */
  readonly regionLengths = new Float64Array(32);
  readonly pipeCycles = new Float64Array(PIPES.length);
  /** By the index of the `restart_on`. */
  readonly regions = new Map<number, RegionCounts>();

  region(index: number): RegionCounts {
    let counts = this.regions.get(index);
    if (!counts) this.regions.set(index, (counts = new RegionCounts()));
    return counts;
  }

  checkpoint(): Restore {
    const regions = [...this.regions].map(([index, counts]) => ({ index, counts: { ...counts } }));
    return together(saveFields(this), saveArrays(this.pipeCycles, this.regionLengths), () => {
      this.regions.clear();
      for (const { index, counts } of regions) Object.assign(this.region(index), counts);
    });
  }
}

function slotCycles(counts: Counts, { slots }: Vliw): Stats['resourceCycles'] {
  return {
    arithmetic: Math.ceil(counts.arithmeticOperations / slots.arithmetic),
    load: Math.ceil(counts.loadOperations / slots.load),
    store: Math.ceil(counts.storeOperations / slots.store),
    channel: counts.channelCycles,
  };
}

function regionLengths({ regionLengths, regionInstructions }: Counts): RegionLengths {
  const used = [...regionLengths.subarray(0, regionLengths.findLastIndex(Boolean) + 1)];
  return {
    count: used.reduce((sum, count) => sum + count, 0),
    instructions: regionInstructions,
    histogram: used.map((count, power) => ({ from: 2 ** power, to: 2 ** (power + 1) - 1, count })),
  };
}

export class Meter {
  clock = 0;
  instructions = 0;
  handlerCycles = 0;
  /** Subtracted from the two above while measuring, they give the time spent in the kernel. */
  clockOrigin = 0;
  instructionOrigin = 0;
  measuring = false;
  observer: Observer | undefined = undefined;
  private readonly measured = new Counts();
  private readonly ignored = new Counts();
  counts = this.ignored;
  private pausedClock = 0;
  private pausedInstructions = 0;

  get cycles(): number {
    return this.clock + this.handlerCycles;
  }

  chargeHandler(cycles: number): void {
    this.handlerCycles += cycles;
    this.counts.handlerCycles += cycles;
  }

  /** The control processor waits. */
  idleUntil(time: number): void {
    if (time <= this.clock) return;
    this.counts.stallCycles += time - this.clock;
    this.clock = time;
  }

  resume(): void {
    this.measuring = true;
    this.counts = this.measured;
    this.clockOrigin += this.clock - this.pausedClock;
    this.instructionOrigin += this.instructions - this.pausedInstructions;
  }

  pause(): void {
    this.measuring = false;
    this.counts = this.ignored;
    this.pausedClock = this.clock;
    this.pausedInstructions = this.instructions;
  }

  /** `contextBytes` gives what a switch saves in the region of a `restart_on`, or outside any. */
  stats(
    program: Program,
    { vliw }: Machine,
    contextBytes: (marker?: ProgramInstruction) => number,
  ): Stats {
    const counts = this.measured;
    const clock = (this.measuring ? this.clock : this.pausedClock) - this.clockOrigin;
    const instructions =
      (this.measuring ? this.instructions : this.pausedInstructions) - this.instructionOrigin;
    const pipes = Object.fromEntries(PIPES.map((pipe, index) => [pipe, counts.pipeCycles[index]]));
    return {
      cycles: clock + counts.handlerCycles,
      instructions,
      operations: vliw
        ? counts.arithmeticOperations + counts.loadOperations + counts.storeOperations
        : instructions,
      pipelinedOperations: counts.pipelinedOperations,
      restarts: counts.restarts,
      reexecutedInstructions: counts.reexecutedInstructions,
      faults: { tlb: counts.tlbMisses, page: counts.pageFaults, interrupt: counts.interrupts },
      contextSwitches: counts.contextSwitches,
      handlerCycles: counts.handlerCycles,
      worstInterruptLatency: counts.worstInterruptLatency,
      switchBytes: counts.switchBytes,
      contextBytes: [...counts.regions.keys()].reduce(
        (most, index) => Math.max(most, contextBytes(program.instructions[index])),
        contextBytes(),
      ),
      kernelCalls: counts.kernelCalls,
      vectorInstructions: counts.vectorInstructions,
      vectorElements: counts.vectorElements,
      scalarInstructions: instructions - counts.vectorInstructions,
      resourceCycles: vliw
        ? slotCycles(counts, vliw)
        : { ...pipes, channel: counts.channelCycles, control: clock - counts.stallCycles },
      longestRegionCycles: counts.longestRegionCycles,
      ...(program.scope === 'program' && { regionLengths: regionLengths(counts) }),
      regions: [...counts.regions]
        .sort(([a], [b]) => a - b)
        .map(([index, region]) => {
          const marker = program.instructions[index];
          return {
            address: addressOf(index),
            id: marker.region?.id,
            position: positionOf(marker),
            ...region,
          };
        }),
    };
  }

  checkpoint(): Restore {
    const restore = together(saveFields(this), this.measured.checkpoint());
    return () => {
      const { observer } = this;
      restore();
      this.observer = observer;
    };
  }
}
