/**
 * The open restart region and the loop counter, and how much work a restart would lose.
 * It keeps the books only: waiting is the processor's job, and damage the fault handler's.
 */
import type { Program } from '../asm/program.ts';
import { saveFields, saveList, together, type Restore } from './checkpoint.ts';
import type { Meter } from './meter.ts';
import type { ProgramInstruction, RegionEvent } from './result.ts';
import { indexAt, NOWHERE, type State } from './state.ts';
import { resumesFromCounter } from './vliw/bundles.ts';
import { PLACE } from './vliw/results.ts';

/** A `commitbar_loop` in flight, with the instruction count and the clock just after its issue. */
interface PendingCount {
  readonly finish: number;
  readonly instructions: number;
  readonly clock: number;
}

const MOST_REENTRIES = 4096;

export class Regions {
  /** The open region's `restart_on`. */
  marker: ProgramInstruction | undefined = undefined;
  /** Under `.scope program`, where a region is open with or without a marker. */
  readonly everywhere: boolean;
  counter = 0;
  /** How often a region was entered or left. */
  crossings = 0;
  /** Changes whenever there is progress that no restart can undo. */
  progress = 0;
  private markerIndex = 0;
  private restartPc = NOWHERE;
  /** The instruction count at the region's start, plus what its restarts have undone. */
  private startInstructions = 0;
  private chargedCycles = 0;
  private chargedHandlerCycles = 0;
  /** The point to which a restart would go back. */
  private safeInstructions = 0;
  private safeClock = 0;
  private highestCounter = 0;
  /** On a VLIW machine, whether the open region restarts from `lc`; and the same by restart PC. */
  private countsDown = false;
  private readonly countingDown = new Map<number, boolean>();
  /** The count of vector instructions at this entry's last restart, or -1 if it had none. */
  private vectorWorkAtRestart = -1;
  /** Hashes of the registers at each of an unbroken series of suspect entries. */
  private readonly reentries: number[] = [];
  private readonly pending: PendingCount[] = [];

  constructor(
    private readonly program: Program,
    private readonly state: State,
    private readonly meter: Meter,
  ) {
    this.everywhere = program.scope === 'program';
    if (this.everywhere) this.restartPc = indexAt(program.entry);
  }

  get open(): boolean {
    return this.everywhere || this.marker !== undefined;
  }

  /** Called once a barrier has been counted. The next region starts at `next`. */
  commit(barrier: ProgramInstruction, next: number): void {
    const { meter } = this;
    if (this.marker) this.end();
    else this.noteExposure(meter.clock);
    this.noteLength(meter.instructions);
    this.restartPc = next;
    this.safeInstructions = meter.instructions;
    this.safeClock = meter.clock;
    this.crossings++;
    this.progress++;
    meter.observer?.region?.({ kind: 'barrier', instruction: barrier });
  }

  /**
   * The same for `count` barriers outside any marker's region, whose lengths are already in the
   * histogram. The last was at this count and clock, and none had more than `longest` cycles at risk.
   */
  commitMany(
    count: number,
    longest: number,
    instructions: number,
    clock: number,
    next: number,
  ): void {
    this.noteExposure(this.safeClock + longest);
    this.meter.counts.regionInstructions += instructions - this.startInstructions;
    this.restartPc = next;
    this.startInstructions = this.safeInstructions = instructions;
    this.safeClock = clock;
    this.crossings += count;
    this.progress += count;
  }

  /** The length of the open region up to now. */
  instructionsSoFar(): number {
    return this.meter.instructions - this.startInstructions;
  }

  /** The `restart_on` that would have to look at the registers if it ran next. See `isIdleReentry`. */
  suspectMarker(): number {
    const idle = this.vectorWorkAtRestart === this.meter.counts.vectorInstructions;
    return this.marker && idle ? this.markerIndex : NOWHERE;
  }

  /** For running the same code again: puts the restart PC back, with no work at risk. */
  checkpointRestartPc(): Restore {
    const { restartPc, meter } = this;
    return () => {
      if (!this.everywhere) return;
      this.restartPc = restartPc;
      this.startInstructions = this.safeInstructions = meter.instructions;
      this.safeClock = meter.clock;
    };
  }

  /** The open region's marker, or else its first instruction. */
  get head(): ProgramInstruction {
    return this.marker ?? this.program.instructions[this.restartPc];
  }

  /** Called by the `restart_on` at the current PC, before its own cycle is counted. */
  begin(restartPc: number): void {
    const { meter, state } = this;
    const reentry = this.isIdleReentry();
    if (this.everywhere) this.noteLength(meter.instructions + 1);
    if (this.everywhere && !this.marker) {
      this.noteExposure(meter.clock);
      this.progress++;
    }
    this.end();
    if (reentry) this.progress--;
    else this.highestCounter = -Infinity;
    this.marker = this.program.instructions[state.pc];
    this.markerIndex = state.pc;
    if (state.pipeline && restartPc !== this.restartPc) {
      this.countsDown =
        this.countingDown.get(restartPc) ?? resumesFromCounter(this.program, restartPc);
      this.countingDown.set(restartPc, this.countsDown);
    }
    this.restartPc = restartPc;
    this.vectorWorkAtRestart = -1;
    this.chargedCycles = meter.cycles;
    this.chargedHandlerCycles = meter.handlerCycles;
    this.safeInstructions = meter.instructions + 1;
    this.safeClock = meter.clock + 1;
    meter.counts.region(state.pc).entries++;
    this.crossings++;
    this.report('enter');
  }

  end(): void {
    this.countFinished(this.meter.clock);
    if (!this.marker) return;
    this.noteExposure(this.meter.clock);
    this.chargeCycles();
    this.crossings++;
    this.progress++;
    this.report('exit');
    this.marker = undefined;
  }

  /** Adds the time since the last call to the open region's cycles. */
  chargeCycles(): void {
    if (!this.marker) return;
    const { meter } = this;
    const counts = meter.counts.region(this.markerIndex);
    counts.cycles += meter.cycles - this.chargedCycles;
    counts.handlerCycles += meter.handlerCycles - this.chargedHandlerCycles;
    this.chargedCycles = meter.cycles;
    this.chargedHandlerCycles = meter.handlerCycles;
  }

  /** Called by a `commitbar_loop`, before its own cycle is counted. */
  countAt(finish: number): void {
    const { instructions, clock } = this.meter;
    this.countFinished(clock);
    this.pending.push({ finish, instructions: instructions + 1, clock: clock + 1 });
  }

  /** When the counter will be up to date. */
  countedAt(): number {
    return this.pending.at(-1)?.finish ?? 0;
  }

  countFinished(time: number): void {
    while (this.pending.length > 0 && this.pending[0].finish <= time) {
      const { finish, instructions, clock } = this.pending.shift()!;
      this.counter = (this.counter + 1) | 0;
      if (!this.marker) continue;
      this.noteExposure(finish);
      this.safeInstructions = instructions;
      this.safeClock = clock;
      // Code that resets the counter at each restart counts the same iterations over and over.
      if (this.counter > this.highestCounter) this.progress++;
      this.highestCounter = Math.max(this.highestCounter, this.counter);
      this.report('count');
    }
  }

  /** `lc` went down, last of all at this count and clock, with at most `longest` cycles at risk. */
  completeIterations(instructions: number, clock: number, longest: number): void {
    if (!this.marker || !this.countsDown) return;
    this.noteExposure(this.safeClock + longest);
    this.safeInstructions = instructions;
    this.safeClock = clock;
    this.report('count');
  }

  /** A fault at `time` discards the counts that had not finished. */
  dropUnfinished(time: number): void {
    this.countFinished(time);
    this.pending.length = 0;
    if (!this.marker || !this.countsDown) return;
    const done = -this.state.general[PLACE.counter];
    if (done > this.highestCounter) this.progress++;
    this.highestCounter = Math.max(this.highestCounter, done);
  }

  cyclesAtRisk(): number {
    return this.meter.clock - this.safeClock;
  }

  /** Goes back to the restart PC, and gives the number of instructions lost. */
  restart(): number {
    const { meter } = this;
    const lost = meter.instructions - this.safeInstructions;
    meter.counts.restarts++;
    meter.counts.reexecutedInstructions += lost;
    if (this.marker) {
      const counts = meter.counts.region(this.markerIndex);
      counts.restarts++;
      counts.lostCycles += this.cyclesAtRisk();
    }
    this.startInstructions += lost;
    this.noteExposure(meter.clock);
    this.safeInstructions = meter.instructions;
    this.safeClock = meter.clock;
    this.vectorWorkAtRestart = meter.counts.vectorInstructions;
    this.state.pc = this.restartPc;
    this.report('restart');
    return lost;
  }

  checkpoint(): Restore {
    return together(saveFields(this), saveList(this.pending), saveList(this.reentries));
  }

  /**
   * Restart code may lead back through the region's own `restart_on`. That ends the region, but it
   * is no progress if it has done no vector work and arrives with registers that it has had before.
   */
  private isIdleReentry(): boolean {
    const { state, reentries } = this;
    const suspect = this.suspectMarker() === state.pc;
    if (reentries.length > 0 && (!suspect || reentries.length === MOST_REENTRIES))
      reentries.length = 0;
    if (!suspect) return false;
    const mix = (hash: number, word: number): number =>
      Math.imul(hash ^ (hash >>> 15) ^ word, 0x2c1b3c6d);
    const hash = state.words.reduce(mix, state.general.reduce(mix, 1));
    if (reentries.includes(hash)) return true;
    reentries.push(hash);
    return false;
  }

  private noteLength(endInstructions: number): void {
    const { counts } = this.meter;
    const length = endInstructions - this.startInstructions;
    counts.regionInstructions += length;
    counts.regionLengths[31 - Math.clz32(Math.min(length, 2 ** 31))]++;
    this.startInstructions = endInstructions;
  }

  private noteExposure(time: number): void {
    const { counts } = this.meter;
    counts.longestRegionCycles = Math.max(counts.longestRegionCycles, time - this.safeClock);
  }

  private report(kind: RegionEvent['kind']): void {
    this.meter.observer?.region?.({ kind, instruction: this.head });
  }
}
