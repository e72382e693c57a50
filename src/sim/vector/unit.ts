/**
 * The vector unit. An instruction executes as it issues, and is timed by formula. A load or a store
 * translates once a page and visits the cache once a line.
 */
import type { Machine } from '../../machine/machine.ts';
import { REGISTER, type Register } from '../../machine/registers.ts';
import { together, type Restore } from '../checkpoint.ts';
import type { Operation } from '../engine/decode.ts';
import { NO_ELEMENT } from '../faults/injector.ts';
import type { Random } from '../faults/random.ts';
import type { MemorySystem } from '../memory/memory-system.ts';
import type { Meter } from '../meter.ts';
import type { State } from '../state.ts';
import { Channel } from './channel.ts';
import { Elements } from './elements.ts';
import { PendingStores } from './pending-stores.ts';
import { VectorTiming } from './timing.ts';

/** An access that could not finish. It has moved nothing yet. */
export interface VectorFault {
  /** When the pipeline reaches the element. */
  readonly time: number;
  readonly address: number;
  /** The element's place among those accessed. */
  readonly place: number;
  readonly forced: boolean;
}

/** Maps the page of an address if that loses no work, and says whether it did. */
type MissHandler = (address: number) => boolean;

export class VectorUnit {
  readonly timing: VectorTiming;
  readonly stores: PendingStores;
  readonly channel: Channel;
  private readonly elements: Elements;

  constructor(
    private readonly machine: Machine,
    private readonly state: State,
    private readonly system: MemorySystem,
    private readonly meter: Meter,
    /** Whether faults do damage, so that stores need an undo log. */
    readonly fragile: boolean,
  ) {
    this.timing = new VectorTiming(machine, meter);
    this.stores = new PendingStores(system.memory, state.vector.maximum);
    this.channel = new Channel(machine.cache.lineCycles);
    this.elements = new Elements(state.vector.maximum);
  }

  elementsOf({ occupancy }: Operation): number {
    if (occupancy === 'register') return this.state.vector.maximum;
    return occupancy === 'one element' ? 1 : this.state.vector.length;
  }

  /** Performs a load or a store, unless it faults. `forced` is a place at which it has to. */
  access(operation: Operation, forced: number, absorbMiss: MissHandler): VectorFault | undefined {
    const { elements, timing, meter } = this;
    const { cache, mmu } = this.system;
    const { bytes: cacheBytes, missCycles, lineCycles } = this.machine.cache;
    this.locate(operation, forced === NO_ELEMENT);
    const { count, dense, bytes } = elements;
    const faultPlace = forced === NO_ELEMENT ? forced : Math.min(forced, count - 1);

    let start = timing.earliestStart(operation);
    if (count > 0 && this.stores.doneAt > start)
      start = Math.max(start, this.stores.clearAt(elements.first, elements.last));
    this.channel.forgetBefore(meter.clock);

    // A dense access steps from line to line, or from page to page if there is no cache.
    const stepMask = (1 << Math.min(mmu.pageShift, cacheBytes > 0 ? cache.lineShift : 30)) - 1;
    const byteShift = 31 - Math.clz32(bytes);
    let page = -1;
    let line = -1;
    let visits = 0;
    let firstArrival = 0;
    let lastArrival = 0;
    for (let place = 0; place < count;) {
      const address = elements.addressAt(place);
      if (address >> mmu.pageShift !== page || place === faultPlace) {
        page = address >> mmu.pageShift;
        if (place === faultPlace || !(mmu.translate(page) || absorbMiss(address)))
          return {
            time: start + this.delayOf(place, visits),
            address,
            place,
            forced: place === faultPlace,
          };
      }
      if (cacheBytes > 0 && address >> cache.lineShift !== line) {
        line = address >> cache.lineShift;
        if (!cache.access(address)) {
          const arrival = this.channel.book(start + this.delayOf(place, visits)) + missCycles;
          meter.counts.channelCycles += lineCycles;
          if (visits === 0) firstArrival = arrival;
          lastArrival = Math.max(lastArrival, arrival);
        }
        visits++;
      }
      place += dense ? ((~address & stepMask) >> byteShift) + 1 : 1;
    }

    const occupancy = Math.max(Math.ceil(this.elementsOf(operation) / timing.lanes), visits);
    const finish = timing.access(operation, start, occupancy, firstArrival, lastArrival);
    if (operation.stores && count > 0)
      this.stores.add(
        elements,
        meter.clock,
        finish,
        this.fragile ? operation.instruction : undefined,
      );
    this.move(operation);
    return undefined;
  }

  /** Lets a store that has just faulted write a seeded part of its other, mapped, elements. */
  storeInPart(operation: Operation, fault: VectorFault, random: Random): void {
    const { mmu } = this.system;
    this.stores.add(this.elements, this.meter.clock, Infinity);
    const { observer } = this.meter;
    const landed: boolean[] | undefined = observer?.damage && [];
    this.elements.keep((address, place) => {
      const page = address >> mmu.pageShift;
      const lands =
        place !== fault.place &&
        (mmu.isMapped(page) || !mmu.raisesException(page)) &&
        random.coin();
      landed?.push(lands);
      return lands;
    });
    observer?.damage?.({
      kind: 'store',
      instruction: operation.instruction,
      first: this.elements.first,
      landed: landed!,
      faulting: fault.place,
    });
    this.move(operation);
  }

  /** Does a fault's damage at `time`: unfinished work is abandoned and the registers are lost. */
  kill(time: number, lost: readonly Register[], random: Random): void {
    const { vector } = this.state;
    this.stores.kill(time, random, this.meter.observer);
    this.timing.kill(time);
    for (const register of lost) vector.lose(register, random);
    vector.length = vector.maximum;
  }

  checkpoint(): Restore {
    return together(this.timing.checkpoint(), this.stores.checkpoint(), this.channel.checkpoint());
  }

  /** The cycles from an access's start until its pipeline reaches an element. */
  private delayOf(place: number, visits: number): number {
    const { dense, indices } = this.elements;
    return Math.max(Math.floor((dense ? place : indices[place]) / this.timing.lanes), visits);
  }

  /** Works out `elements`, and stops the machine if one of them is a bad access. */
  private locate(operation: Operation, allowDense: boolean): void {
    const { elements } = this;
    const { memory } = this.system;
    const { general, vector } = this.state;
    const { addressing, bytes, direction } = operation.access!;
    const length = this.elementsOf(operation);
    const base = (general[operation.base] + operation.offset) | 0;
    const stride = addressing === 'strided' ? general[operation.step] : bytes;
    const mask =
      addressing === 'whole' || vector.full[operation.mask]
        ? undefined
        : vector.masks[operation.mask];
    const offsets = addressing === 'indexed' ? vector.w[operation.step] : undefined;

    elements.bytes = bytes;
    elements.count = length;
    elements.first = base;
    elements.last = base + (length * bytes - 1);
    elements.dense =
      allowDense &&
      !mask &&
      !offsets &&
      stride === bytes &&
      length > 0 &&
      (base & (bytes - 1)) === 0 &&
      memory.contains(base, elements.last);
    if (elements.dense) return;

    const { indices, addresses } = elements;
    let count = 0;
    let lowest = 0x7fffffff;
    let highest = 0;
    for (let i = 0; i < length; i++) {
      if (mask !== undefined && mask[i] === 0) continue;
      const address = (base + (offsets === undefined ? Math.imul(i, stride) : offsets[i])) | 0;
      if ((address & (bytes - 1)) !== 0 || !memory.contains(address, address))
        throw memory.badAccess(direction, address, bytes, general[REGISTER.sp]);
      indices[count] = i;
      addresses[count++] = address;
      lowest = Math.min(lowest, address);
      highest = Math.max(highest, address);
    }
    elements.count = count;
    elements.first = lowest;
    elements.last = highest + (bytes - 1);
  }

  private move(operation: Operation): void {
    const { elements } = this;
    const { memory } = this.system;
    const { count, addresses, bytes } = elements;
    if (operation.stores && elements.dense) memory.markWritten(elements.first, elements.last);
    else if (operation.stores)
      for (let place = 0; place < count; place++)
        memory.markWritten(addresses[place], addresses[place]);
    operation.run(this.state, operation.operands, memory, elements);

    const { observer } = this.meter;
    if (!observer?.access) return;
    const { instruction } = operation;
    const { direction } = operation.access!;
    for (let place = 0; place < count; place++)
      observer.access({ direction, address: elements.addressAt(place), bytes, instruction });
  }
}
