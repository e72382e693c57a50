/**
 * The vector stores that have executed but not finished. Later accesses to their addresses wait for
 * them, and a fault takes part of each one back.
 */
import type { Restore } from '../checkpoint.ts';
import type { Random } from '../faults/random.ts';
import type { GuestMemory } from '../memory/guest-memory.ts';
import type { Observer, ProgramInstruction } from '../result.ts';
import type { Elements } from './elements.ts';

export class PendingStore {
  /** Only for one that can be undone. */
  instruction: ProgramInstruction | undefined = undefined;
  finish = 0;
  first = 0;
  last = 0;
  /** The elements that can be undone: how many, how wide, where, and what they overwrote. */
  count = 0;
  bytes = 0;
  dense = false;
  readonly addresses: Int32Array;
  readonly old: Uint8Array;
  readonly oldWords: Int32Array;

  constructor(maximum: number) {
    const buffer = new ArrayBuffer(12 * maximum);
    this.old = new Uint8Array(buffer, 0, 8 * maximum);
    this.oldWords = new Int32Array(buffer, 0, 2 * maximum);
    this.addresses = new Int32Array(buffer, 8 * maximum);
  }

  copy(): PendingStore {
    const copy = new PendingStore(this.addresses.length);
    const { instruction, finish, first, last, count, bytes, dense } = this;
    copy.addresses.set(this.addresses);
    copy.old.set(this.old);
    return Object.assign(copy, { instruction, finish, first, last, count, bytes, dense });
  }
}

export class PendingStores {
  /** When the last of them finishes. */
  doneAt = 0;
  /** Oldest first. They share a pipeline, so they finish in this order. */
  private stores: PendingStore[] = [];
  private readonly spare: PendingStore[] = [];

  constructor(
    private readonly memory: GuestMemory,
    private readonly maximum: number,
  ) {}

  /** When the stores that overlap these bytes have finished. */
  clearAt(first: number, last: number): number {
    for (let i = this.stores.length - 1; i >= 0; i--) {
      const store = this.stores[i];
      if (store.first <= last && first <= store.last) return store.finish;
    }
    return 0;
  }

  /** Oldest first. */
  unfinished(now: number): readonly PendingStore[] {
    while (this.stores.length > 0 && this.stores[0].finish <= now)
      this.spare.push(this.stores.shift()!);
    return this.stores;
  }

  /** Adds a store, and leaves it to the caller to say what can be undone. */
  append(now: number, finish: number, first: number, last: number): PendingStore {
    this.unfinished(now);
    const store = this.spare.pop() ?? new PendingStore(this.maximum);
    this.stores.push(store);
    this.doneAt = store.finish = finish;
    store.instruction = undefined;
    store.first = first;
    store.last = last;
    return store;
  }

  /** To be called before the store writes. With its instruction, a fault can undo it. */
  add(elements: Elements, now: number, finish: number, undoable?: ProgramInstruction): void {
    const store = this.append(now, finish, elements.first, elements.last);
    store.instruction = undoable;
    store.count = undoable ? elements.count : 0;
    store.bytes = elements.bytes;
    store.dense = elements.dense;
    if (undoable) this.saveOld(store, elements);
  }

  /** Undoes a seeded part of each store that is unfinished at `time`, and forgets them all. */
  kill(time: number, random: Random, observer: Observer | undefined): void {
    const { memory } = this;
    for (let store = this.stores.pop(); store; store = this.stores.pop()) {
      this.spare.push(store);
      if (store.finish <= time) continue;
      const { bytes, old, instruction, first } = store;
      const landed = observer?.damage && Array<boolean>(store.count).fill(true);
      for (let place = 0; place < store.count; place++) {
        if (random.coin()) continue;
        if (landed) landed[place] = false;
        const address = store.dense ? store.first + place * bytes : store.addresses[place];
        memory.markWritten(address, address);
        for (let i = 0; i < bytes; i++)
          memory.uint8[(address & memory.mask) + i] = old[place * bytes + i];
      }
      if (landed && instruction) observer.damage!({ kind: 'store', instruction, first, landed });
    }
    this.doneAt = 0;
  }

  checkpoint(): Restore {
    const { doneAt } = this;
    const stores = this.stores.map((store) => store.copy());
    return () => {
      this.doneAt = doneAt;
      this.stores = stores.map((store) => store.copy());
      this.spare.length = 0;
    };
  }

  private saveOld(store: PendingStore, { count, bytes, first, dense, addresses }: Elements): void {
    const { uint8, int32, mask } = this.memory;
    const { old, oldWords } = store;
    if (dense) {
      const start = first & mask;
      const length = count * bytes;
      if (((start | length) & 3) === 0)
        for (let i = 0; i < length >> 2; i++) oldWords[i] = int32[(start >> 2) + i];
      else for (let i = 0; i < length; i++) old[i] = uint8[start + i];
      return;
    }
    store.addresses.set(addresses);
    for (let place = 0; place < count; place++) {
      const start = addresses[place] & mask;
      for (let i = 0; i < bytes; i++) old[place * bytes + i] = uint8[start + i];
    }
  }
}
