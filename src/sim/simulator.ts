/**
 * A simulated machine that can be run a piece at a time, watched, forked and faulted. However a run
 * is cut up, and whether or not it is watched, its results and cycle counts are the same.
 */
import type { Program } from '../asm/program.ts';
import { together, type Restore } from './checkpoint.ts';
import { Engine } from './engine/engine.ts';
import { ONE_INTERRUPT } from './faults/injector.ts';
import { Kernel, kernelEntry } from './kernel.ts';
import type { GuestMemory, MemorySnapshot } from './memory/guest-memory.ts';
import { buildParts, type Core, type Parts, type SimulateOptions } from './parts.ts';
import { ABANDONED, Processor } from './processor.ts';
import {
  cycleLimit,
  MachineStop,
  positionOf,
  type Observer,
  type ProgramInstruction,
  type RunResult,
  type Stats,
  type Stop,
} from './result.ts';
import { addressOf, type State } from './state.ts';
import { Bundles } from './vliw/bundles.ts';
import { BundleEngine } from './vliw/engine.ts';
import { BundleProcessor } from './vliw/processor.ts';

const DEFAULT_MAX_CYCLES = 1e10;

/** It may be restored any number of times, in any order with others of the same simulator. */
export interface Snapshot {
  /** For `memory.differences`. */
  readonly memory: MemorySnapshot;
  readonly restore: Restore;
}

export class Simulator {
  /** How the run ended, once it has. */
  stop: Stop | undefined = undefined;
  private readonly parts: Parts;
  private readonly processor: Processor;
  private readonly kernel: Kernel;
  private readonly engine: Engine | BundleEngine;
  /** Only on a pipelined machine, which can be watched but runs only to its end. */
  private readonly core: Core | undefined;
  private readonly maxCycles: number;
  /** The most that one cycle of translated code adds to the total, with its micro-TLB misses. */
  private readonly mostPerCycle: number;

  constructor(
    private readonly program: Program,
    options: SimulateOptions,
    /** The cycles to step from a place before translating there. Only tests have reason to set it. */
    hotCycles?: number,
  ) {
    const entry = kernelEntry(program, options.kernel);
    this.parts = buildParts(program, options);
    const { machine } = this.parts;
    const bundles = machine.vliw && new Bundles(program, machine.vliw);
    this.processor = bundles ? new BundleProcessor(this.parts, bundles) : new Processor(this.parts);
    this.kernel = new Kernel(this.parts, this.processor, entry, options.repeat ?? 1);
    this.engine = bundles
      ? new BundleEngine(this.parts, bundles, entry, hotCycles)
      : new Engine(this.parts, entry, hotCycles);
    this.maxCycles = options.maxCycles ?? DEFAULT_MAX_CYCLES;
    const slots = machine.vliw?.slots;
    const accesses = slots ? slots.load + slots.store : (machine.vector?.length ?? 1);
    this.mostPerCycle = 1 + accesses * machine.tlb.microMissCycles;
    this.core = machine.pipeline && options.core!(this.parts, this.maxCycles);
    this.observe(options.observer ?? (options.trace && { trace: options.trace }));
  }

  get registers(): State {
    return this.parts.state;
  }

  get memory(): GuestMemory {
    return this.parts.system.memory;
  }

  /** The address of the next instruction. */
  get pc(): number {
    return addressOf(this.parts.state.pc);
  }

  get nextInstruction(): ProgramInstruction | undefined {
    return this.program.instructions[this.parts.state.pc];
  }

  /** The instructions executed in the whole run, inside the kernel or not. */
  get instructions(): number {
    return this.parts.meter.instructions;
  }

  /** Whether the next instruction counts as the kernel's. With no kernel, all do. */
  get measuring(): boolean {
    return this.parts.meter.measuring;
  }

  /** The `restart_on` of the open region. */
  get region(): ProgramInstruction | undefined {
    return this.parts.regions.marker;
  }

  /** While there is an observer, every instruction is stepped. */
  observe(observer: Observer | undefined): void {
    this.parts.meter.observer = observer;
  }

  run(): RunResult {
    this.runTo(Infinity);
    const { console, injector, handler, meter } = this.parts;
    const faultLog = {
      seed: injector.seed,
      absentFraction: injector.absentFraction,
      records: handler.records(),
    };
    return {
      stop: this.stop!,
      stdout: console.stdout(),
      stats: this.stats(),
      totalCycles: meter.cycles,
      faultLog,
    };
  }

  /** Runs until `instructions` have executed, or a few more if the last is a vector access that faults. */
  runTo(instructions: number): void {
    this.guarded(() => this.advance(instructions, Infinity));
  }

  /** Runs until just after the next instruction that opens or closes a region. */
  runToRegionBoundary(): void {
    const crossings = this.parts.regions.crossings + 1;
    this.guarded(() => this.advance(Infinity, crossings));
  }

  step(): void {
    this.runTo(this.instructions + 1);
  }

  /** Interrupts before the next instruction, exactly as `at:N` would. */
  interrupt(): void {
    const { handler, meter, injector, joined } = this.parts;
    if (joined.hooks.heldFor?.()) return injector.request();
    this.guarded(() => handler.interrupt(ONE_INTERRUPT, meter.clock, false));
  }

  /**
   * Makes the next vector access take a page fault at this place among the elements that it
   * accesses, or at its last. It has no effect under `precise`.
   */
  forceVectorFault(place: number): void {
    this.parts.injector.force(place);
  }

  stats(): Stats {
    const { regions, meter, handler, machine } = this.parts;
    regions.chargeCycles();
    return meter.stats(this.program, machine, (marker) => handler.contextBytes(marker));
  }

  stdout(): Uint8Array {
    return this.parts.console.stdout();
  }

  /** It copies only the memory written since the last snapshot or restore. */
  snapshot(): Snapshot {
    const { state, meter, injector, system, vector, regions, handler, console } = this.parts;
    const { stop } = this;
    const parts = [state, meter, injector, system, vector, regions, handler, console, this.kernel];
    const restore = together(
      ...parts.map((part) => part.checkpoint()),
      this.parts.exceptions?.checkpoint(),
      () => (this.stop = stop),
    );
    return { memory: this.memory.snapshot(), restore };
  }

  /** Turns a machine stop into `stop`, and goes on after an abandoned instruction. */
  private guarded(action: () => void): void {
    while (!this.stop) {
      try {
        return action();
      } catch (error) {
        if (error instanceof MachineStop) {
          const instruction = this.nextInstruction;
          const position = error.position ?? (instruction && positionOf(instruction));
          this.halt({ kind: error.kind, message: error.message, position });
        } else if (error !== ABANDONED) throw error;
      }
    }
  }

  private halt(stop: Stop): void {
    this.parts.regions.end();
    this.stop = stop;
  }

  private advance(instructions: number, crossings: number): void {
    const { processor, engine, core, kernel, maxCycles } = this;
    const { state, meter, injector, handler, regions, console } = this.parts;
    const { hooks } = this.parts.joined;
    const end = this.program.instructions.length;
    let stepNext = false;
    for (;;) {
      const { pc } = state;
      if (console.exitStatus !== undefined || pc < 0 || pc >= end) {
        // As in MARS, running off the end of the code is an exit too.
        if (kernel.finishCall()) continue;
        return this.halt({ kind: 'exit', status: console.exitStatus ?? 0 });
      }
      if (pc === processor.watchPc && kernel.cross()) {
        stepNext = false;
        continue;
      }
      if (meter.instructions >= instructions || regions.crossings >= crossings) return;
      if (meter.cycles >= maxCycles) throw cycleLimit(maxCycles);
      if (core !== undefined && meter.measuring && core.run(processor.watchPc)) continue;

      const counted = meter.instructions >= injector.nextInstruction;
      const timed = meter.clock >= injector.nextCycle;
      const countedDue = counted ? injector.countedDue() : 0;
      const held = (counted || timed) && hooks.heldFor !== undefined ? hooks.heldFor() : 0;
      if (counted && held === 0) handler.interrupt(injector.takeCounted(), countedDue, false);
      else if (timed && held === 0) {
        const due = injector.nextCycle;
        handler.interrupt(injector.takeTimed(), due, false);
      } else if (
        stepNext ||
        (core !== undefined && meter.measuring) ||
        engine.entries[pc] === 0 ||
        meter.observer !== undefined
      ) {
        stepNext = false;
        processor.step();
      } else {
        const cycles = Math.min(
          timed ? held : injector.nextCycle - meter.clock,
          (maxCycles - meter.cycles) / this.mostPerCycle,
        );
        const count = Math.min(
          counted ? held : injector.nextInstruction - meter.instructions,
          instructions - meter.instructions,
        );
        stepNext = !engine.run(Math.min(cycles, count), processor.watchPc, crossings === Infinity);
      }
    }
  }
}
