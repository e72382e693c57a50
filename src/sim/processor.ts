/**
 * The control processor, one instruction at a time. This is the reference for timing and faults:
 * translated units only skip ahead through instructions on which nothing special happens.
 */
import { REGISTER } from '../machine/registers.ts';
import { NOT_VECTOR, type Operation } from './engine/decode.ts';
import type { Services } from './engine/one-instruction.ts';
import { NO_ELEMENT } from './faults/injector.ts';
import type { Parts } from './parts.ts';
import { badJump, MachineStop } from './result.ts';
import { addressOf, EXIT_INDEX, indexAt, NOWHERE } from './state.ts';
import type { VectorFault } from './vector/unit.ts';

/** Thrown when a fault has cut the current instruction short, and set the PC to go on from. */
export const ABANDONED = Symbol('abandoned');

/** The most scalar instructions that run on past a vector access before its fault is taken. */
const MOST_RUN_AHEAD = 12;

export class Processor implements Services {
  /** An instruction that nothing may run past unseen: the kernel's first, or its return point. */
  watchPc = NOWHERE;

  constructor(protected readonly parts: Parts) {}

  step(): void {
    const { state, meter, decoded, system } = this.parts;
    const { pc } = state;
    const operation = decoded.at(pc);
    if (addressOf(pc) >> system.mmu.pageShift !== system.mmu.codePage) this.fetch(addressOf(pc));
    if (operation.instruction.barrier) this.awaitVectorUnit();
    state.next = pc + 1;
    if (operation.pipe !== NOT_VECTOR) this.issueVector(operation);
    else if (operation.access !== undefined) this.accessMemory(operation);
    else {
      operation.run(state, operation.operands, system.memory, this);
      if (state.next !== pc + 1) this.checkTarget(addressOf(state.next));
      meter.clock++;
    }
    this.retire(operation);
  }

  /** Waits until `time`. An interrupt on the way abandons the instruction, if it does damage. */
  stallUntil(time: number): void {
    const { meter, injector, handler } = this.parts;
    while (injector.nextCycle <= time) {
      const due = injector.nextCycle;
      meter.idleUntil(due);
      handler.interrupt(injector.takeTimed(), due, true);
      if (handler.fragile) throw ABANDONED;
    }
    meter.idleUntil(time);
  }

  jump(address: number): void {
    this.checkTarget(address);
    this.parts.state.next = indexAt(address);
  }

  hostCall(): void {
    const { console, handler, meter, machine } = this.parts;
    if (handler.restartsAtMarker)
      throw new MachineStop(
        'trap',
        `system call inside a restart region, where a restart would repeat it; put ${machine.vliw ? '' : 'vsync and '}restart_off before it`,
      );
    console.call();
    // `step` adds the cycle that every instruction takes.
    meter.clock += (console.exitStatus === undefined ? machine.handlers.hostCallCycles : 0) - 1;
  }

  beginRegion(restartAddress: number): void {
    this.awaitVectorUnit();
    this.parts.regions.begin(indexAt(restartAddress));
  }

  endRegion(): void {
    this.parts.regions.end();
  }

  awaitVectorUnit(): void {
    this.stallUntil(this.parts.vector.timing.idleAt);
  }

  countIteration(): void {
    const { timing } = this.parts.vector;
    this.stallUntil(timing.roomAt());
    this.parts.regions.countAt(timing.barrier());
  }

  writeCounter(value: number): void {
    this.readCounter();
    this.parts.regions.counter = value;
  }

  readCounter(): number {
    const { regions, meter } = this.parts;
    this.stallUntil(regions.countedAt());
    regions.countFinished(meter.clock);
    return regions.counter;
  }

  prefetch(address: number): void {
    const { system, decoded } = this.parts;
    const isCode =
      address >= addressOf(0) && address < addressOf(decoded.program.instructions.length);
    if (!isCode && !system.memory.contains(address, address)) return;
    this.translate(address);
    this.parts.meter.observer?.prefetch?.(address);
  }

  private retire({ instruction }: Operation): void {
    const { state, meter } = this.parts;
    state.general[REGISTER.zero] = 0;
    meter.instructions++;
    if (instruction.barrier) this.parts.regions.commit(instruction, state.next);
    if (meter.observer !== undefined) {
      const address = addressOf(state.pc);
      meter.observer.trace?.({
        kind: 'instruction',
        count: meter.instructions,
        cycle: meter.clock,
        address,
        instruction,
      });
    }
    state.pc = state.next;
  }

  /** Whether the current instruction, having jumped to itself, will do so for ever. */
  protected isEndless(): boolean {
    return true;
  }

  protected checkTarget(address: number): void {
    const { state, decoded } = this.parts;
    if (address === addressOf(state.pc) && this.isEndless()) throw badJump(address, true);
    const end = addressOf(decoded.program.instructions.length);
    if ((address & 3) === 0 && address >= addressOf(EXIT_INDEX) && address <= end) return;
    throw badJump(address, false);
  }

  protected fetch(address: number): void {
    const { mmu } = this.parts.system;
    if (!mmu.isMapped(address >> mmu.pageShift)) this.miss(address, true);
    mmu.codePage = address >> mmu.pageShift;
  }

  private translate(address: number): void {
    const { mmu } = this.parts.system;
    if (!mmu.translate(address >> mmu.pageShift)) this.miss(address, false);
  }

  protected miss(address: number, fetch: boolean): void {
    const { handler, meter } = this.parts;
    if (handler.absorbMiss(address, fetch)) return;
    handler.miss(address, fetch, meter.clock);
    throw ABANDONED;
  }

  protected addressFor({
    base,
    offset,
    access,
  }: Pick<Operation, 'base' | 'offset' | 'access'>): number {
    const address = (this.parts.state.general[base] + offset) | 0;
    return access?.addressing === 'unaligned' ? address & -4 : address;
  }

  private accessMemory(operation: Operation): void {
    const { state, meter, system, machine, vector } = this.parts;
    const { memory } = system;
    const { bytes, direction } = operation.access!;
    const address = this.addressFor(operation);
    if ((address & (bytes - 1)) !== 0 || !memory.contains(address, address))
      throw memory.badAccess(direction, address, bytes, state.general[REGISTER.sp]);
    if (vector.stores.doneAt > meter.clock)
      this.stallUntil(vector.stores.clearAt(address, address + (bytes - 1)));
    this.translate(address);
    meter.clock += system.cache.access(address)
      ? machine.cache.hitCycles
      : machine.cache.missCycles;
    system.prepare(address, operation.stores);
    operation.run(state, operation.operands, memory, address & memory.mask);
    meter.observer?.access?.({ direction, address, bytes, instruction: operation.instruction });
  }

  private readonly absorbMiss = (address: number): boolean =>
    this.parts.handler.absorbMiss(address, false, true);

  private issueVector(operation: Operation): void {
    const { state, meter, system, vector, injector, handler, joined } = this.parts;
    this.stallUntil(vector.timing.roomAt());
    if (joined.watchesVectors) joined.beforeVector(operation);
    const elements = vector.elementsOf(operation);
    if (operation.access !== undefined) {
      const forced = handler.fragile ? injector.takeForced() : NO_ELEMENT;
      const fault = vector.access(operation, forced, this.absorbMiss);
      if (fault) this.takeVectorFault(operation, fault);
    } else {
      const finish = vector.timing.compute(operation, elements);
      // A scalar result arrives at the end of the cycle that is counted below.
      if (operation.result < 0) this.stallUntil(finish - 1);
      operation.run(state, operation.operands, system.memory, this);
    }
    this.countVector(elements);
    meter.clock++;
    if (joined.watchesVectors) joined.afterVector(operation);
  }

  private countVector(elements: number): void {
    const { counts } = this.parts.meter;
    counts.vectorInstructions++;
    counts.vectorElements += elements;
  }

  /** The machine runs on until the pipeline reaches the element, unless an interrupt comes first. */
  private takeVectorFault(operation: Operation, fault: VectorFault): never {
    const { state, meter, vector, injector, handler } = this.parts;
    const { pc } = state;
    const { instructions } = meter;
    if (!handler.fragile) {
      // The mechanism discards what the access has done, and repeats it after the handler.
      meter.idleUntil(fault.time);
      handler.miss(fault.address, false, meter.clock, pc, true);
      throw ABANDONED;
    }
    if (operation.stores) vector.storeInPart(operation, fault, handler.random);
    meter.clock++;
    const time = Math.max(fault.time, meter.clock);
    if (handler.restarts) {
      this.countVector(vector.elementsOf(operation));
      this.retire(operation);
      this.runAhead(Math.min(time, injector.nextCycle));
    }
    const due = injector.nextCycle;
    const interrupted = due < time && !fault.forced;
    meter.idleUntil(interrupted ? due : time);
    if (interrupted) handler.interrupt(injector.takeTimed(), due, true, pc);
    else if (fault.forced) handler.forced(fault.place, instructions, time, pc);
    else handler.miss(fault.address, false, time, pc);
    throw ABANDONED;
  }

  private runAhead(time: number): void {
    const { meter, handler } = this.parts;
    try {
      for (let left = handler.random.below(MOST_RUN_AHEAD + 1); left > 0; left--) {
        if (meter.clock >= time || !this.canRunAhead()) return;
        this.step();
      }
    } catch (error) {
      // The older fault comes first. If the trap is real, it happens again after the restart.
      if (!(error instanceof MachineStop)) throw error;
    }
  }

  /** Whether the next instruction is plain scalar work that would neither wait nor fault. */
  private canRunAhead(): boolean {
    const { state, meter, decoded, injector, vector } = this.parts;
    const { mmu } = this.parts.system;
    const { definition, barrier } = decoded.program.instructions[state.pc] ?? {};
    if (barrier) return false;
    if (definition?.pipe !== 'scalar' || definition.vector || definition.flow === 'host call')
      return false;
    if (state.pc === this.watchPc || meter.instructions >= injector.nextInstruction) return false;
    if (!mmu.isMapped(addressOf(state.pc) >> mmu.pageShift)) return false;
    if (!definition.access) return true;
    const address = this.addressFor(decoded.at(state.pc));
    const last = address + definition.access.bytes - 1;
    return (
      mmu.isMapped(address >>> mmu.pageShift) && vector.stores.clearAt(address, last) <= meter.clock
    );
  }
}
