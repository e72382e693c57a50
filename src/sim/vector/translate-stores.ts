/**
 * The pending stores as translated code. They lie in a ring, in which the oldest has always finished,
 * and handover.ts turns them back into those of pending-stores.ts.
 */
import type { Machine } from '../../machine/machine.ts';
import { FLAG } from '../memory/page-flags.ts';
import type { MemoryCode } from '../memory/translate.ts';
import { across } from './translate-walks.ts';

export const storeRingSize = ({ vector }: Machine): number =>
  2 ** Math.ceil(Math.log2((vector?.queue ?? 0) + 2));

/** The room for one store's old contents: its elements, and a word on either side. */
export const undoBytes = (maximum: number): number => 8 * maximum + 8;

/**
 * How the old contents are kept. `dense`: the words from `storeBase` on. `masked`: the same, with a flag
 * for each element in `storeElements`. `listed`: one by one, with their addresses in `storeElements`.
 */
export const UNDO = { none: 0, dense: 1, masked: 2, listed: 3 };

/** Raises `time` to the finish of the youngest store that overlaps the bytes from `first` to `last`. */
export function awaitStores(machine: Machine, time: string): string {
  const wrap = storeRingSize(machine) - 1;
  return `for (let at = vector.stores & ${wrap}; storeFinish[at] > ${time}; at = (at - 1) & ${wrap})
    if (storeFirst[at] <= last && first <= storeLast[at]) { ${time} = storeFinish[at]; break; }`;
}

/** The same as a function, for scalar accesses. */
export const overlapSource = (machine: Machine): string =>
  `function overlap(first, last, time) { ${awaitStores(machine, 'time')} return time; }`;

export class StoreCode {
  private readonly maximum: number;

  constructor(
    private readonly memory: MemoryCode,
    private readonly bytes: number,
    private readonly undoable: boolean,
  ) {
    this.maximum = memory.machine.vector!.length;
  }

  /** Adds the store, from `first` to `last`, and makes scalar accesses there look out for it. */
  add(): string {
    const { memory } = this;
    const slowDown = (address: string): string =>
      `${memory.flags(address)} &= ${~(FLAG.load | FLAG.store)};`;
    return `const stores = vector.stores + 1, at = stores & ${storeRingSize(memory.machine) - 1};
      vector.stores = stores;
      vector.storesDoneAt = finish; storeFinish[at] = finish; storeFirst[at] = first; storeLast[at] = last;
      ${slowDown('first')}
      if ((first ^ last) >> ${memory.shift} !== 0) ${across(memory.shift)} ${slowDown('address')}`;
  }

  /** Saves `count` elements from `base` on. `mask` is the place of their flags, if they have any. */
  saveSpan(mask?: string): string {
    const flags =
      mask &&
      `const flags = at * ${this.maximum}; for (i of count, ${this.maximum}) storeElements[flags + i] = masks[${mask} + i];`;
    return this.save(
      mask ? UNDO.masked : UNDO.dense,
      'count',
      `storeBase[at] = base; ${flags ?? ''}
      const from = (base & ${this.memory.mask}) >> 2, to = at * ${undoBytes(this.maximum) / 4};
      const wordCount = ((base & 3) + count * ${this.bytes} + 3) >> 2;
      for (i of wordCount, ${(this.maximum * this.bytes + 6) >> 2}) undo.int32[to + i] = int32[from + i];`,
    );
  }

  /** `address` is that of the element at `place`. */
  saveEach(count: string, address: string): string {
    const { bytes, maximum } = this;
    const view = bytes === 8 ? 'float64' : `int${8 * bytes}`;
    return this.save(
      UNDO.listed,
      count,
      `for (let place = 0; place < ${count}; place++) {
      const address = ${address};
      storeElements[at * ${maximum} + place] = address;
      undo.${view}[at * ${undoBytes(maximum) / bytes} + place] = ${this.memory.element(view, 'address')};
    }`,
    );
  }

  private save(kind: number, count: string, copy: string): string {
    if (!this.undoable) return `storeUndo[at] = ${UNDO.none};`;
    return `{ storeUndo[at] = ${kind}; storeCount[at] = ${count}; storeBytes[at] = ${this.bytes}; ${copy} }`;
  }
}
