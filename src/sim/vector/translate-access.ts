/**
 * A vector load or store as translated code, which mirrors `VectorUnit.access`. It checks every page
 * before it changes anything, so that an access that would fault is left to the stepper whole.
 *
 * Elements are `regular` if all are active and lie a short, positive stride apart. Then each line from
 * `first` to `last` is visited once, and no list of addresses is needed.
 */
import type { Access } from '../../machine/instructions/table.ts';
import { FLAG, log2 } from '../memory/page-flags.ts';
import type { MemoryCode } from '../memory/translate.ts';
import { storeRingSize } from './translate-helpers.ts';
import type { TimingCode } from './translate-timing.ts';

/** The widest store, in granules, whose span is worth marking. */
const WIDEST_STORE = 4096;

/** The room for one pending store's old contents: its elements, and a word on either side. */
export const undoBytes = (maximum: number): number => 8 * maximum + 8;

export class AccessCode {
  private readonly maximum: number;
  private readonly stores: boolean;
  /** The text of the bytes from one element to the next, unless they are indexed. */
  private readonly stride: string;

  /** `move` gives the move of element `i`, given the text of its place in a view of memory. */
  constructor(
    private readonly access: Access,
    private readonly memory: MemoryCode,
    private readonly timing: TimingCode,
    private readonly move: (place: string) => string,
  ) {
    this.maximum = memory.machine.vector!.length;
    this.stores = access.direction === 'store';
    this.stride = access.addressing === 'strided' ? 'stride' : String(access.bytes);
  }

  /** `undoable` says whether a fault may take a store back. */
  code(undoable: boolean): string {
    const { addressing } = this.access;
    const { timing } = this;
    const either = (regular: string, listed: string): string =>
      addressing === 'indexed' ? `{ ${listed} }` : `if (regular) { ${regular} } else { ${listed} }`;
    return `if (vector.bounds > vector.mostBounds) return -1;
      let first = ${addressing === 'unit' || addressing === 'whole' ? 'base + offset' : 'base'};
      let last = 0, active = count;
      const regular = ${this.isRegular()};
      ${either(this.checkSpan(), this.list())}
      ${this.stores ? `if (active > 0 && (last - first) >> ${this.memory.shift} > ${WIDEST_STORE}) return -1;` : ''}
      ${timing.earliestStart()}
      if (active > 0 && vector.storesDoneAt > start) start = overlap(first, last, start);
      let visits = 0, firstArrival = 0, lastArrival = 0, misses = 0, busyUntil = 0, nextBusy = 0;
      ${either(this.walkSpan(), this.walkList())}
      if (misses > 0) { ${this.endBooking()} vector.misses += misses; }
      ${timing.access()}
      ${this.stores ? `if (active > 0) { ${this.addStore()} ${undoable ? either(this.saveSpan(), this.saveList()) : 'storeCount[at] = 0;'} }` : ''}
      ${either(this.moveSpan(), this.moveList())}`;
  }

  private isRegular(): string {
    const { addressing, bytes } = this.access;
    const { hasCache, lineShift, shift } = this.memory;
    if (addressing === 'indexed') return 'false';
    const tests = ['count > 0', 'first > 0', `((first | ${this.stride}) & ${bytes - 1}) === 0`];
    if (addressing !== 'whole') tests.push('full[vm] !== 0');
    if (addressing === 'strided')
      tests.push('stride > 0', `stride <= ${1 << (hasCache ? lineShift : shift)}`);
    return tests.join(' && ');
  }

  /** Goes from the first byte in one block of `2 ** shift` to the first in the next, up to `end`. */
  private across(name: string, from: string, end: string, shift: number): string {
    return `for (let ${name} = ${from}; ${name} >>> 0 <= ${end} >>> 0; ${name} = (${name} | ${(1 << shift) - 1}) + 1)`;
  }

  private checkSpan(): string {
    const { memory, access } = this;
    return `last = first + Math.imul(count - 1, ${this.stride}) + ${access.bytes - 1};
      ${this.across('address', 'first', 'last', memory.shift)}
        if (${memory.isRefused('address', access.direction)}) return -1;`;
  }

  /** It lists every element, and counts only the active ones, so that a mask costs no branches. */
  private list(): string {
    const { addressing, bytes, direction } = this.access;
    const distance =
      addressing === 'indexed'
        ? `elements.w[vi * ${2 * this.maximum} + i]`
        : `Math.imul(i, ${this.stride})`;
    return `active = 0;
      for (let i = 0; i < count; i++) {
        indices[active] = i;
        addresses[active] = first + ${distance};
        active += ${addressing === 'whole' ? 1 : `masks[vm * ${this.maximum} + i]`};
      }
      first = 0x7fffffff;
      for (let place = 0; place < active; place++) {
        const address = addresses[place];
        if ((address & ${bytes - 1}) !== 0 || ${this.memory.isRefused('address', direction)}) return -1;
        first = Math.min(first, address);
        last = Math.max(last, address);
      }
      last += ${bytes - 1};`;
  }

  private walkSpan(): string {
    const { memory, access } = this;
    const element =
      access.addressing === 'strided'
        ? '(((line - first + stride - 1) >>> 0) / (stride >>> 0) | 0)'
        : `((line - first) >> ${log2(access.bytes)})`;
    const lines = `const end = Math.min(last, address | ${(1 << memory.shift) - 1});
      ${this.across('line', 'address', 'end', memory.lineShift)} { ${this.visit('line', element)} }`;
    return `${this.across('address', 'first', 'last', memory.shift)} {
      ${memory.translate('address')}
      ${memory.hasCache ? lines : ''}
    }`;
  }

  private walkList(): string {
    const { memory } = this;
    const lines = `if (address >> ${memory.lineShift} !== line) {
      line = address >> ${memory.lineShift};
      ${this.visit('address', 'indices[place]')}
    }`;
    return `for (let place = 0, line = -1; place < active; place++) {
      const address = addresses[place];
      ${memory.translate('address')}
      ${memory.hasCache ? lines : ''}
    }`;
  }

  /**
   * The visit to a line that `element` is the first to need. The misses of one access mostly just
   * lengthen the channel's busy stretch that the one before them joined, so that is kept in locals.
   */
  private visit(address: string, element: string): string {
    const { memory } = this;
    const { lineCycles, missCycles } = memory.machine.cache;
    const book = `const next = Math.max(turn, busyUntil);
      if (next - busyUntil < ${lineCycles} && nextBusy - next >= ${2 * lineCycles}) {
        turn = next;
        busyUntil = next + ${lineCycles};
      } else {
        if (misses > 0) { ${this.endBooking()} }
        turn = book(turn, issue);
        busyUntil = channel[vector.booked];
        nextBusy = channel[vector.booked + 1];
      }`;
    return `if (${memory.line(address)} === 0) {
      ${memory.fill(address)}
      let turn = start + Math.max((${element} >>> 0) / ${memory.machine.vector!.lanes} | 0, visits);
      ${lineCycles > 0 ? book : ''}
      const arrival = turn + ${missCycles};
      if (visits === 0) firstArrival = arrival;
      lastArrival = Math.max(lastArrival, arrival);
      misses++;
    }
    visits++;`;
  }

  private endBooking(): string {
    return this.memory.machine.cache.lineCycles > 0 ? 'channel[vector.booked] = busyUntil;' : '';
  }

  /** It declares `at`, the store's place in the ring. */
  private addStore(): string {
    const { memory } = this;
    return `vector.stores++;
      const at = vector.stores & ${storeRingSize(memory.machine) - 1};
      vector.storesDoneAt = finish; storeFinish[at] = finish;
      storeFirst[at] = first; storeLast[at] = last; storeCount[at] = active; storeBytes[at] = ${this.access.bytes};
      ${this.across('address', 'first', 'last', memory.shift)} ${memory.flags('address')} &= ${~(FLAG.load | FLAG.store)};`;
  }

  /** A dense store saves the whole words that it touches. */
  private saveSpan(): string {
    if (this.access.addressing === 'strided')
      return this.saveEach('first + Math.imul(place, stride)');
    return `const from = (first & ${this.memory.mask}) >> 2, to = at * ${undoBytes(this.maximum) / 4};
      const wordCount = (last >> 2) - (first >> 2) + 1;
      for (i of wordCount) undo.int32[to + i] = int32[from + i];
      storeDense[at] = 1;`;
  }

  private saveList(): string {
    return this.saveEach('addresses[place]');
  }

  private saveEach(address: string): string {
    const { bytes } = this.access;
    const view = bytes === 8 ? 'float64' : `int${8 * bytes}`;
    return `for (let place = 0; place < active; place++) {
        const address = ${address};
        storeAddresses[at * ${this.maximum} + place] = address;
        undo.${view}[at * ${undoBytes(this.maximum) / bytes} + place] = ${this.memory.element(view, 'address')};
      }
      storeDense[at] = 0;`;
  }

  private moveSpan(): string {
    const { addressing, bytes } = this.access;
    const from = `(first & ${this.memory.mask}) >> ${log2(bytes)}`;
    if (addressing !== 'strided')
      return `const from = ${from}; for (i of count) { ${this.move('from + i')} }`;
    return `for (let i = 0, from = ${from}; i < count; i++) { ${this.move('from')} from += stride >> ${log2(bytes)}; }`;
  }

  private moveList(): string {
    return `for (let place = 0; place < active; place++) {
      const i = indices[place];
      ${this.move(`(addresses[place] & ${this.memory.mask}) >> ${log2(this.access.bytes)}`)}
    }`;
  }
}
