/**
 * When vector instructions start and finish. They execute at issue, so this is all the vector unit
 * has of pipelines: a few times for each register and pipeline. docs/machines.md gives the rules,
 * and translate-timing.ts repeats them for translated code.
 */
import type { Machine, VectorUnit } from '../../machine/machine.ts';
import { MASK_REGISTERS } from '../../machine/registers.ts';
import { saveArrays, saveFields, together, type Restore } from '../checkpoint.ts';
import type { Operation } from '../engine/decode.ts';
import { PIPES, type Meter } from '../meter.ts';

const LOAD = PIPES.indexOf('load');
const STORE = PIPES.indexOf('store');

/** Lets the markers run on a machine that has no vector unit. */
const NO_UNIT: VectorUnit = {
  lanes: 1,
  registers: 0,
  length: 0,
  chaining: false,
  inOrder: true,
  sharedMemoryPipe: false,
  queue: 1,
  startup: { integer: 0, logic: 0, add: 0, multiply: 0, divide: 0, load: 0, store: 0 },
  rename: { registers: 0, stores: 0, entries: 0 },
};

export class VectorTiming {
  /** When everything issued so far will have finished. */
  idleAt = 0;
  readonly lanes: number;
  readonly unit: VectorUnit;
  readonly latencies: readonly number[];
  previousStart = 0;
  slot = 0;
  private readonly times: Float64Array;
  /** By register: when its first and last elements are written, and when readers are past them. */
  readonly firstWritten: Float64Array;
  readonly lastWritten: Float64Array;
  readonly firstRead: Float64Array;
  readonly lastRead: Float64Array;
  /** By pipeline: when it is free, and the first and last results of its latest instruction. */
  readonly pipeFree: Float64Array;
  readonly pipeFirst: Float64Array;
  readonly pipeLast: Float64Array;
  /** By queue slot: when the instruction in it and all older ones will have finished. */
  readonly slotFree: Float64Array;
  /** By queue slot: the instruction's pipeline and its busy cycles there, in case it is killed. */
  readonly slotPipe: Float64Array;
  readonly slotBusy: Float64Array;
  readonly slotBusyUntil: Float64Array;

  constructor(
    { vector = NO_UNIT, cache }: Machine,
    private readonly meter: Meter,
  ) {
    this.unit = vector;
    this.lanes = vector.lanes;
    const hitCycles = cache.bytes > 0 ? cache.hitCycles : 0;
    this.latencies = PIPES.map(
      (pipe, index) => vector.startup[pipe] + (index === LOAD || index === STORE ? hitCycles : 0),
    );
    const registers = MASK_REGISTERS + vector.registers;
    this.times = new Float64Array(4 * registers + 3 * PIPES.length + 4 * vector.queue);
    let used = 0;
    const take = (count: number): Float64Array => this.times.subarray(used, (used += count));
    this.firstWritten = take(registers);
    this.lastWritten = take(registers);
    this.firstRead = take(registers);
    this.lastRead = take(registers);
    this.pipeFree = take(PIPES.length);
    this.pipeFirst = take(PIPES.length);
    this.pipeLast = take(PIPES.length);
    this.slotFree = take(vector.queue);
    this.slotBusyUntil = take(vector.queue);
    this.slotPipe = take(vector.queue);
    this.slotBusy = take(vector.queue);
  }

  /** When the queue has room for another instruction. */
  roomAt(): number {
    return this.slotFree[this.slot];
  }

  /** Queues a `commitbar_loop`, and gives the time at which it counts. */
  barrier(): number {
    this.enqueue(this.meter.clock + 1, 0, 0, 0);
    return this.idleAt;
  }

  /** Times an instruction that does not access memory, and gives its finish. */
  compute(operation: Operation, elements: number): number {
    const startup = this.latencies[operation.pipe];
    let latency = startup;
    let occupancy = Math.ceil(elements / this.lanes);
    if (operation.occupancy === 'tree') latency *= Math.ceil(Math.log2(this.lanes)) + 1;
    else if (operation.occupancy === 'serial') occupancy = Math.max(0, elements - 1) * startup;
    const start = Math.max(this.earliestStart(operation), this.firstWritable(operation) - latency);
    return this.occupy(operation, start, latency, occupancy, 0, 0);
  }

  earliestStart(operation: Operation): number {
    const { chaining, inOrder } = this.unit;
    const ready = chaining ? this.firstWritten : this.lastWritten;
    let start = Math.max(this.meter.clock, this.pipeFree[this.pipeOf(operation)]);
    if (inOrder) start = Math.max(start, this.previousStart);
    const { sources } = operation;
    for (let i = 0; i < sources.length; i++) start = Math.max(start, ready[sources[i]]);
    return start;
  }

  /** Times a load or a store, given when its first line and its last missed line arrive. */
  access(
    operation: Operation,
    start: number,
    occupancy: number,
    firstArrival: number,
    lastArrival: number,
  ): number {
    return this.occupy(
      operation,
      start,
      this.latencies[operation.pipe],
      occupancy,
      firstArrival,
      lastArrival,
    );
  }

  /** Gives a register's next value a fresh place. If it `merges` with the old one, it waits for that. */
  rename(register: number, merges: boolean): void {
    this.firstRead[register] = this.lastRead[register] = 0;
    if (!merges) this.firstWritten[register] = this.lastWritten[register] = 0;
  }

  /** Abandons whatever is unfinished at `time`. */
  kill(time: number): void {
    if (this.idleAt <= time) return;
    const { pipeCycles } = this.meter.counts;
    for (let slot = 0; slot < this.slotBusy.length; slot++) {
      const unused = Math.min(this.slotBusy[slot], this.slotBusyUntil[slot] - time);
      if (unused > 0) pipeCycles[this.slotPipe[slot]] -= unused;
    }
    this.times.fill(0);
    this.idleAt = this.previousStart = 0;
  }

  checkpoint(): Restore {
    return together(saveFields(this), saveArrays(this.times));
  }

  pipeOf({ pipe }: Pick<Operation, 'pipe'>): number {
    return pipe === STORE && this.unit.sharedMemoryPipe ? LOAD : pipe;
  }

  private firstWritable({ result }: Operation): number {
    return result < 0 ? 0 : Math.max(this.firstRead[result], this.firstWritten[result]);
  }

  private occupy(
    operation: Operation,
    start: number,
    latency: number,
    occupancy: number,
    firstArrival: number,
    lastArrival: number,
  ): number {
    const { sources, result } = operation;
    const pipe = this.pipeOf(operation);

    // What holds up the first or the last element holds up the pipeline. A miss does not.
    const firstOut = Math.max(start + latency, this.firstWritable(operation));
    let free = firstOut - latency + occupancy;
    for (let i = 0; i < sources.length; i++) free = Math.max(free, this.lastWritten[sources[i]]);
    if (result >= 0)
      free = Math.max(free, this.lastRead[result] - latency, this.lastWritten[result] - latency);

    const first = Math.max(firstOut, firstArrival, this.pipeFirst[pipe]);
    const finish = Math.max(free + latency, lastArrival, this.pipeLast[pipe]);
    for (let i = 0; i < sources.length; i++) {
      const source = sources[i];
      this.firstRead[source] = Math.max(this.firstRead[source], firstOut - latency + 1);
      this.lastRead[source] = Math.max(this.lastRead[source], free);
    }
    if (result >= 0) {
      this.firstWritten[result] = first;
      this.lastWritten[result] = finish;
    }
    this.pipeFree[pipe] = free;
    this.pipeFirst[pipe] = first;
    this.pipeLast[pipe] = finish;
    this.previousStart = start;
    this.meter.counts.pipeCycles[pipe] += occupancy;
    this.enqueue(finish, pipe, occupancy, free);
    return finish;
  }

  private enqueue(finish: number, pipe: number, busy: number, busyUntil: number): void {
    const { slot } = this;
    this.idleAt = Math.max(this.idleAt, finish);
    this.slotFree[slot] = this.idleAt;
    this.slotPipe[slot] = pipe;
    this.slotBusy[slot] = busy;
    this.slotBusyUntil[slot] = busyUntil;
    this.slot = slot + 1 === this.slotFree.length ? 0 : slot + 1;
  }
}
