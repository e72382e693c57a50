/**
 * Reservation stations, which Tomasulo's scheme and the register update unit share. An instruction
 * takes at issue the values that exist, and for the others a tag. One result a cycle crosses the common
 * data bus, the oldest first, and an instruction that it completes can start in that cycle.
 */
import { NOT_YET, type Entry } from '../core/entry.ts';
import { NO_TARGET, type Operation } from '../core/operation.ts';
import { REGISTER_COUNT } from '../core/registers.ts';
import { WINDOW_SLOTS, type Window } from '../core/window.ts';
import type { IssuePolicy } from './policy.ts';
import { NO_UNIT, Units } from './units.ts';

/** A source that holds a tag is known by its instruction's slot and, in the low bits, its number. */
const SOURCE_BITS = 3;
const NOBODY = -1;

export abstract class Stations implements IssuePolicy {
  /** The first `count` have issued and not finished. The oldest comes first. */
  private readonly entries: Entry[] = [];
  protected count = 0;
  private readonly units: Units;
  /** By register, its tag: the youngest writer, until that has written. */
  private readonly writers = Array.from(
    { length: REGISTER_COUNT },
    (): Entry | undefined => undefined,
  );
  /** For each slot, the list of the sources that hold its tag. */
  private readonly firstListener = new Int32Array(WINDOW_SLOTS);
  private readonly nextListener = new Int32Array(WINDOW_SLOTS << SOURCE_BITS);

  constructor(protected readonly window: Window) {
    this.units = new Units(window);
  }

  abstract admits(operation: Operation): boolean;

  /** Whether an instruction that is ready may go to its unit, after `started` others in this cycle. */
  protected abstract mayStart(operation: Operation, started: number): boolean;

  advance(): void {
    const { window, entries } = this;
    const { now } = window;
    let busTaken = false;
    let started = 0;
    let kept = 0;
    // Values pass only from older to younger, so one pass in order serves both steps.
    for (let i = 0; i < this.count; i++) {
      const entry = entries[i];
      if (entry.readAt === NOT_YET) {
        if (this.tryStart(entry, started)) started++;
      } else if (entry.executedAt >= now) window.wakeAt(entry.executedAt + 1);
      else if (entry.missing === 0 && window.retired >= entry.after) {
        const needsBus = entry.operation.allTargets !== 0;
        if (needsBus && busTaken) window.wakeAt(now + 1);
        else {
          busTaken ||= needsBus;
          this.finish(entry);
          continue;
        }
      }
      entries[kept++] = entry;
    }
    this.count = kept;
  }

  issue(entry: Entry): void {
    const { writers } = this;
    const { recovery } = this.window;
    const { sources, firstTarget, secondTarget } = entry.operation;
    this.entries[this.count++] = entry;
    this.firstListener[entry.slot] = NOBODY;
    for (let i = 0; i < sources.length; i++) {
      // A value that a buffer will not give up comes by when it commits.
      const producer = writers[sources[i]] ?? (recovery.holder?.(sources[i]) as Entry | undefined);
      if (producer === undefined) entry.receive(i, recovery.read(sources[i]));
      else {
        const listener = (entry.slot << SOURCE_BITS) | i;
        this.nextListener[listener] = this.firstListener[producer.slot];
        this.firstListener[producer.slot] = listener;
      }
    }
    if (firstTarget !== NO_TARGET) writers[firstTarget] = entry;
    if (secondTarget !== NO_TARGET) writers[secondTarget] = entry;
  }

  retired(entry: Entry): void {
    if (!this.window.unblocks(entry.operation)) return;
    this.broadcast(entry);
    this.window.wakeAt(this.window.now + 1);
  }

  clear(): void {
    this.count = 0;
    this.writers.fill(undefined);
    this.units.clear();
  }

  protected finish(entry: Entry): void {
    const { window } = this;
    if (entry.exception === undefined) {
      const { firstTarget, secondTarget } = entry.operation;
      entry.newest = this.untag(firstTarget, entry) | (this.untag(secondTarget, entry) << 1);
      this.broadcast(entry);
    }
    window.finish(entry, window.now);
  }

  /** It gives 1 if the register still had this instruction's tag. */
  private untag(register: number, entry: Entry): number {
    if (register === NO_TARGET || this.writers[register] !== entry) return 0;
    this.writers[register] = undefined;
    return 1;
  }

  private tryStart(entry: Entry, started: number): boolean {
    const { window } = this;
    const { operation } = entry;
    // A store that waits to commit needs only its address to start. Its data can follow.
    const needed = operation.stores === true && window.commits === true ? 1 : -1;
    if ((entry.missing & needed) !== 0) return false;
    if (operation.bytes > 0 && window.memoryUnit.isBlocked(entry, entry.address)) return false;
    const unit = this.units.find(operation);
    if (unit === NO_UNIT) return false;
    if (!this.mayStart(operation, started)) {
      window.wakeAt(window.now + 1);
      return false;
    }
    this.units.occupy(operation, unit);
    window.execute(entry, window.now + 1);
    window.wakeAt(entry.executedAt + 1);
    return true;
  }

  private broadcast(producer: Entry): void {
    const { slots } = this.window;
    let listener = this.firstListener[producer.slot];
    for (; listener !== NOBODY; listener = this.nextListener[listener]) {
      const consumer = slots[listener >> SOURCE_BITS];
      const source = listener & ((1 << SOURCE_BITS) - 1);
      consumer.receive(source, producer.result(consumer.operation.sources[source]));
    }
    this.firstListener[producer.slot] = NOBODY;
  }
}
