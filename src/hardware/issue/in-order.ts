/**
 * In-order issue with a result shift register (Smith and Pleszkun, sections II and III). An
 * instruction waits at issue for its registers, reads them there, and reserves the one result bus for
 * the cycle in which it will finish. A dependent instruction can issue in that cycle.
 */
import type { Entry } from '../core/entry.ts';
import { DIVIDE, type Operation } from '../core/operation.ts';
import { WINDOW_SLOTS, type Window } from '../core/window.ts';
import type { IssuePolicy } from './policy.ts';
import { NO_UNIT, Units } from './units.ts';

const END = -1;

export class InOrderIssue implements IssuePolicy {
  /** The reserved stages, as a list of slots in the order of their cycles. */
  private first = END;
  private readonly following = new Int32Array(WINDOW_SLOTS);
  private readonly due = new Float64Array(WINDOW_SLOTS);
  /** When all that has issued will have finished, and when the last ordered instruction will. */
  private lastDue = 0;
  private orderedDue = 0;
  private readonly units: Units;

  constructor(private readonly window: Window) {
    this.units = new Units(window);
  }

  advance(): void {
    const { window, due } = this;
    for (; this.first !== END; this.first = this.following[this.first]) {
      if (due[this.first] > window.now) return window.wakeAt(due[this.first]);
      const entry = window.slots[this.first];
      // What was to land behind an instruction that has faulted is cancelled.
      if (entry.after <= window.firstFault) window.finish(entry);
    }
  }

  admits(operation: Operation): boolean {
    const { window } = this;
    const { writers, now } = window;
    const { sources, targets, latency } = operation;
    for (let i = 0; i < sources.length; i++) if (writers[sources[i]] !== undefined) return false;
    for (let i = 0; i < targets.length; i++) if (writers[targets[i]] !== undefined) return false;
    if (!window.canRead(operation)) return false;
    if (operation.bytes > 0 && !this.admitsAccess(operation)) return false;
    if (operation.unit === DIVIDE && this.units.find(operation) === NO_UNIT) return false;
    if (targets.length === 0) return true;
    const cycle = this.freeStage(Math.max(now + latency, this.mustFollow(operation) + 1));
    if (cycle > now + latency) window.wakeAt(cycle - latency);
    return cycle === now + latency;
  }

  issue(entry: Entry): void {
    const { window, units } = this;
    const { operation } = entry;
    window.readSources(entry);
    window.execute(entry, window.now);
    if (operation.unit === DIVIDE) units.occupy(operation, units.find(operation));

    let cycle = entry.executedAt + 1;
    if (operation.stores) {
      // A store that waits for older instructions holds up the accesses behind it.
      const release = window.commits ? this.lastDue : this.mustFollow(operation);
      if (release > cycle) window.memoryUnit.blockUntil(release);
    }
    // With no result it needs no bus, and follows the others as a dummy. A miss loses its stage.
    if (operation.targets.length === 0) cycle = Math.max(cycle, this.mustFollow(operation));
    else if (cycle > window.now + operation.latency) cycle = this.freeStage(cycle);
    this.reserve(entry.slot, cycle);
    if (cycle > this.lastDue) this.lastDue = cycle;
    if (window.isOrdered(operation)) this.orderedDue = cycle;
  }

  clear(): void {
    this.first = END;
    this.lastDue = this.orderedDue = 0;
    this.units.clear();
  }

  private admitsAccess(operation: Operation): boolean {
    const { memoryUnit, recovery, size } = this.window;
    if (!memoryUnit.isFree()) return false;
    // Stores reach memory in their order, and older loads have read it.
    if (operation.stores || memoryUnit.pending === 0) return true;
    const address =
      (recovery.read(operation.sources[0]) + operation.offset) & operation.addressMask;
    return !memoryUnit.mustWait(operation, address, size);
  }

  /** The cycle before which the recovery scheme does not let it land. */
  private mustFollow(operation: Operation): number {
    return this.window.isOrdered(operation) ? this.lastDue : this.orderedDue;
  }

  /** The first cycle from this one on in which the result bus is free. */
  private freeStage(earliest: number): number {
    const { due, following } = this;
    const { slots } = this.window;
    let cycle = earliest;
    for (let slot = this.first; slot !== END && due[slot] <= cycle; slot = following[slot])
      if (due[slot] === cycle && slots[slot].operation.targets.length > 0) cycle++;
    return cycle;
  }

  private reserve(slot: number, cycle: number): void {
    const { due, following } = this;
    let before = END;
    let behind = this.first;
    for (; behind !== END && due[behind] <= cycle; behind = following[behind]) before = behind;
    due[slot] = cycle;
    following[slot] = behind;
    if (before === END) this.first = slot;
    else following[before] = slot;
  }
}
