/**
 * What a fault does to the running program. If the mechanism keeps the state, it only costs time.
 * Otherwise it kills the vector unit's unfinished work and temporary state, and under `restart` it
 * sends an open region back to its restart PC. A VLIW machine's results are in vliw/exceptions.ts.
 */
import type { Machine } from '../../machine/machine.ts';
import { LATCHES, type Register } from '../../machine/registers.ts';
import { saveFields, together, type Restore } from '../checkpoint.ts';
import type { Joined } from '../joined.ts';
import type { Cause } from '../mechanism.ts';
import type { Mmu } from '../memory/mmu.ts';
import type { Meter } from '../meter.ts';
import type { Regions } from '../regions.ts';
import { MachineStop, positionOf, type ProgramInstruction } from '../result.ts';
import { addressOf, type State } from '../state.ts';
import type { VectorUnit } from '../vector/unit.ts';
import type { PipelineExceptions } from '../vliw/exceptions.ts';
import { JUNK, PLACE } from '../vliw/results.ts';
import type { FaultEvent, Restart } from './events.ts';
import type { Interrupt } from './injector.ts';
import { LivelockDetector } from './livelock.ts';
import type { FaultKind, FaultRecord } from './log.ts';
import { Random, STREAMS } from './random.ts';

/** 31 general and 32 floating-point registers, hi, lo, the flags, the PC and the loop counter. */
const SCALAR_STATE_BYTES = 4 * (31 + 32 + 5);
const ESC_BYTES = 4;

interface HandlerSetting {
  readonly machine: Machine;
  readonly joined: Joined;
  readonly exceptions: PipelineExceptions | undefined;
  readonly seed: number;
  readonly logFaults: boolean;
  readonly onFault: ((event: FaultEvent) => void) | undefined;
  /** The vector and mask registers that the program uses. */
  readonly vectorState: readonly Register[];
}

/** The log is a list that grows at its head, so that snapshots share it. */
interface LogEntry {
  readonly record: FaultRecord;
  readonly earlier: LogEntry | undefined;
}

export class FaultHandler {
  readonly random: Random;
  /** Whether faults do damage. */
  readonly fragile: boolean;
  private readonly restarting: boolean;
  private readonly livelock: LivelockDetector;
  private log: LogEntry | undefined = undefined;
  /** The measure of progress, and the clock, at the last fault that did damage. */
  private lastProgress = NaN;
  private lastClock = 0;
  /** The restart that the next fault event has to tell of. */
  private restart: Restart | undefined = undefined;

  constructor(
    private readonly setting: HandlerSetting,
    private readonly state: State,
    private readonly meter: Meter,
    private readonly mmu: Mmu,
    private readonly vector: VectorUnit,
    private readonly regions: Regions,
  ) {
    this.random = new Random(setting.seed, STREAMS.damage);
    this.fragile = !setting.joined.mechanism.keepsState;
    this.restarting = setting.joined.mechanism.name === 'restart';
    this.livelock = new LivelockDetector(setting.machine);
  }

  /** Whether a fault now would go back to a restart PC. */
  get restarts(): boolean {
    return this.restarting && this.regions.open;
  }

  /** Whether that is a marker's. A region that a barrier began may still await its inputs, so a VLIW machine drains. */
  get restartsAtMarker(): boolean {
    return this.restarting && this.regions.marker !== undefined;
  }

  /**
   * Takes an interrupt that was due at `time`. `stalled` says that it cuts an instruction short, and
   * `delay` how much handler time has been spent on it already.
   */
  interrupt(
    interrupt: Interrupt,
    time: number,
    stalled: boolean,
    pc = this.state.pc,
    delay = 0,
  ): void {
    const { meter, regions } = this;
    const { handlers } = this.setting.machine;
    meter.counts.interrupts++;
    const entry = this.enter(interrupt.kind === 'switch' ? 'switch' : 'interrupt');
    const latency = meter.clock - time + entry + delay;
    meter.counts.worstInterruptLatency = Math.max(meter.counts.worstInterruptLatency, latency);
    if (interrupt.kind === 'switch') {
      const bytes = this.contextBytes(regions.marker);
      meter.counts.contextSwitches++;
      meter.counts.switchBytes = Math.max(meter.counts.switchBytes, bytes);
      meter.chargeHandler(
        handlers.switchCycles + Math.ceil((2 * bytes) / handlers.saveBytesPerCycle),
      );
      this.mmu.flushTlbs();
    } else meter.chargeHandler(handlers.interruptCycles);

    if (!this.fragile) return this.record(interrupt.kind, time, 0, pc, 0);
    const sinceLastFault = meter.clock - this.lastClock;
    this.damage(time);
    const attempt = this.restarts ? regions.cyclesAtRisk() : sinceLastFault;
    this.record(interrupt.kind, time, 0, pc, this.resume());
    if (this.restarts || stalled)
      this.stopIfLivelocked(this.livelock.interrupted(interrupt, attempt));
  }

  /** Maps an address's page if that loses no work, and says whether it did. */
  absorbMiss(address: number, fetch: boolean, inVector = false): boolean {
    if (this.mmu.raisesException(address >> this.mmu.pageShift)) {
      if (this.fragile || (inVector && this.setting.joined.hooks.repeatsAccesses)) return false;
      this.checkMasked(address);
      this.enter(inVector ? 'vector miss' : 'miss');
    }
    this.map(address, fetch, this.meter.clock, this.state.pc, 0);
    return true;
  }

  /** Takes the exception for a miss that could not be absorbed. */
  miss(address: number, fetch: boolean, time: number, pc = this.state.pc, inVector = false): void {
    const page = address >> this.mmu.pageShift;
    const pageFault = this.mmu.needsPageFault(page);
    this.checkMasked(address);
    this.enter(inVector ? 'vector miss' : 'miss');
    if (this.fragile) this.damage(time);
    else this.noteProgress();
    this.map(address, fetch, time, pc, this.resume());
    this.stopIfLivelocked(this.livelock.pageMissed(page, pageFault));
  }

  /** Takes a forced fault in the vector access that followed `instructions` others, as a page fault. */
  forced(place: number, instructions: number, time: number, pc: number): void {
    this.meter.counts.pageFaults++;
    this.meter.chargeHandler(this.setting.machine.handlers.pageFaultCycles);
    this.damage(time);
    this.record('forced', time, place, pc, this.resume(), instructions);
  }

  /** What a context switch saves in the region of a `restart_on`, or outside any. */
  contextBytes(marker: ProgramInstruction | undefined): number {
    const { vector } = this.state;
    const { joined, exceptions } = this.setting;
    const always = SCALAR_STATE_BYTES + joined.savedBytes;
    if (exceptions) return always + ESC_BYTES;
    if (!this.fragile) return always + vector.totalBytes();
    const declared = marker?.declared ?? [];
    return declared.reduce((bytes, { file }) => bytes + vector.bytesOf(file), always);
  }

  records(): FaultRecord[] {
    const records: FaultRecord[] = [];
    for (let entry = this.log; entry; entry = entry.earlier) records.push(entry.record);
    return records.reverse();
  }

  checkpoint(): Restore {
    return together(saveFields(this), saveFields(this.random), this.livelock.checkpoint());
  }

  /** Clears the way for a handler, and gives the handler time that passes before it starts. */
  private enter(cause: Cause): number {
    const { exceptions, joined } = this.setting;
    const drain = exceptions?.take(this.restartsAtMarker) ?? 0;
    return drain + joined.enterHandler(cause);
  }

  private checkMasked(address: number): void {
    const { mmu } = this;
    const reason = this.setting.joined.hooks.masks?.(mmu.needsPageFault(address >> mmu.pageShift));
    if (reason !== undefined) throw new MachineStop('masked fault', reason);
  }

  private map(address: number, fetch: boolean, time: number, pc: number, lost: number): void {
    const { mmu } = this;
    const page = address >> mmu.pageShift;
    const pageFault = mmu.needsPageFault(page);
    mmu.map(page);
    if (!fetch) mmu.translate(page);
    if (this.setting.machine.tlb.refill !== 'off')
      this.record('tlb', time, address, pc, pageFault ? 0 : lost);
    if (pageFault) this.record('page', time, address, pc, lost);
  }

  private damage(time: number): void {
    const declared = this.regions.marker?.declared ?? [];
    const lost = this.setting.vectorState.filter(
      ({ file, number }) => !declared.some((kept) => kept.file === file && kept.number === number),
    );
    this.vector.kill(time, lost, this.random);
    this.meter.observer?.damage?.({ kind: 'registers', registers: lost });
    this.regions.dropUnfinished(time);
    if (this.regions.everywhere) this.state.general.fill(JUNK, LATCHES.rs, LATCHES.rt + 1);
    this.noteProgress();
  }

  private noteProgress(): void {
    // Outside a region every finished instruction is progress. The signs keep the two measures apart.
    const progress = this.restarts ? -1 - this.regions.progress : this.meter.instructions;
    if (progress !== this.lastProgress) this.livelock.progress();
    this.lastProgress = progress;
    this.lastClock = this.meter.clock;
  }

  /** Sets the PC at which execution goes on, and gives the number of instructions lost. */
  private resume(): number {
    const { regions, state } = this;
    if (!this.restarts) return 0;
    if (this.meter.observer || this.setting.onFault) {
      const counter = state.pipeline ? state.general[PLACE.counter] : regions.counter;
      this.restart = { lostCycles: regions.cyclesAtRisk(), counter };
    }
    return regions.restart();
  }

  private stopIfLivelocked(cause: string | undefined): void {
    if (cause === undefined) return;
    const marker = this.restarts ? this.regions.head : undefined;
    const subject = marker ? 'this region' : 'this instruction';
    throw new MachineStop(
      'livelock',
      `${subject} makes no progress: ${cause}`,
      marker && positionOf(marker),
    );
  }

  private record(
    kind: FaultKind,
    time: number,
    address: number,
    pc: number,
    lost: number,
    instructions = this.meter.instructions,
  ): void {
    const { meter, restart } = this;
    const logged = this.setting.logFaults && meter.measuring;
    if (!logged && !meter.observer && !this.setting.onFault) return;
    const record: FaultRecord = {
      kind,
      instructions: instructions - (meter.measuring ? meter.instructionOrigin : 0),
      cycle: time - (meter.measuring ? meter.clockOrigin : 0),
      address,
      pc: addressOf(pc),
      resumePc: addressOf(this.state.pc),
      lost,
    };
    if (logged) this.log = { record, earlier: this.log };
    const measured = meter.measuring;
    const event: FaultEvent = { kind: 'fault', fault: record, measured, restart };
    this.restart = undefined;
    this.setting.onFault?.(event);
    meter.observer?.trace?.(event);
  }
}
