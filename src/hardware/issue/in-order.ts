/**
 * In-order issue with a result shift register (Smith and Pleszkun, sections II and III). An
 * instruction waits at issue for its registers, reads them there, and reserves the one result bus for
 * the cycle in which it will finish. A dependent instruction can issue in that cycle.
 */
import type { Entry } from '../core/entry.ts';
import { NO_TARGET, type Operation } from '../core/operation.ts';
import { REGISTER_COUNT } from '../core/registers.ts';
import type { Window } from '../core/window.ts';
import type { IssuePolicy } from './policy.ts';
import { NO_UNIT, Units } from './units.ts';

export class InOrderIssue implements IssuePolicy {
  /** The reserved stages, as a list in the order of their cycles. */
  private first: Entry | undefined = undefined;
  /** By register: the cycle of its last result. */
  private readonly writtenAt = Array.from({ length: REGISTER_COUNT }, () => 0);
  /** When all that has issued will have finished, and when the last ordered instruction will. */
  private lastDue = 0;
  private orderedDue = 0;
  private readonly units: Units;

  constructor(private readonly window: Window) {
    this.units = new Units(window);
  }

  advance(): void {
    const { window } = this;
    let entry = this.first;
    for (; entry !== undefined && entry.due <= window.now; entry = entry.behind)
      // What was to land behind an instruction that has faulted is cancelled.
      if (window.fault === undefined || entry.after <= window.fault.count)
        window.finish(entry, entry.due);
    this.first = entry;
    if (entry !== undefined) window.wakeAt(entry.due);
  }

  operandsAt({ sources, firstTarget, secondTarget }: Operation): number {
    const { writtenAt } = this;
    let cycle = firstTarget === NO_TARGET ? 0 : writtenAt[firstTarget];
    if (secondTarget !== NO_TARGET) cycle = Math.max(cycle, writtenAt[secondTarget]);
    for (let i = 0; i < sources.length; i++) cycle = Math.max(cycle, writtenAt[sources[i]]);
    return cycle;
  }

  admits(operation: Operation): boolean {
    const { window } = this;
    if (!window.canRead(operation)) return false;
    if (operation.bytes > 0 && !this.admitsAccess(operation)) return false;
    if (operation.divides === true && this.units.find(operation) === NO_UNIT) return false;
    if (operation.allTargets === 0) return true;
    const wanted = window.now + operation.latency;
    if (wanted > this.lastDue) return true;
    const cycle = this.freeStage(Math.max(wanted, this.mustFollow(operation) + 1));
    if (cycle > wanted) window.wakeAt(cycle - operation.latency);
    return cycle === wanted;
  }

  issue(entry: Entry): void {
    const { window, units, writtenAt } = this;
    const { operation } = entry;
    const { firstTarget, secondTarget } = operation;
    window.readSources(entry);
    window.execute(entry, window.now);
    if (operation.divides === true) units.occupy(operation, units.find(operation));

    let cycle = entry.executedAt + 1;
    if (firstTarget === NO_TARGET) {
      if (operation.stores === true) this.holdStore(operation, cycle);
      // It needs no bus, and follows the others as a dummy.
      cycle = Math.max(cycle, this.mustFollow(operation));
    } else {
      // A load that misses loses its stage.
      if (cycle > window.now + operation.latency) cycle = this.freeStage(cycle);
      writtenAt[firstTarget] = cycle;
      if (secondTarget !== NO_TARGET) writtenAt[secondTarget] = cycle;
    }
    this.reserve(entry, cycle);
    if (cycle > this.lastDue) this.lastDue = cycle;
    if (operation.ordered === true) this.orderedDue = cycle;
  }

  clear(): void {
    this.first = undefined;
    this.lastDue = this.orderedDue = 0;
    this.writtenAt.fill(0);
    this.units.clear();
  }

  private admitsAccess(operation: Operation): boolean {
    const { memoryUnit, recovery, size } = this.window;
    if (!memoryUnit.isFree()) return false;
    // Stores reach memory in their order, and older loads have read it.
    if (operation.stores === true || memoryUnit.pending === 0) return true;
    const base = recovery.read(operation.sources[0]);
    return !memoryUnit.mustWait(operation, (base + operation.offset) & operation.addressMask, size);
  }

  /** A store that has to wait for older instructions holds up the accesses behind it. */
  private holdStore(operation: Operation, checkedAt: number): void {
    const { commits, memoryUnit } = this.window;
    const release = commits ? this.lastDue : this.mustFollow(operation);
    if (release > checkedAt) memoryUnit.blockUntil(release);
  }

  /** The cycle before which the recovery scheme does not let it land. */
  private mustFollow({ ordered }: Operation): number {
    return ordered === true ? this.lastDue : this.orderedDue;
  }

  /** The first cycle from this one on in which the result bus is free. */
  private freeStage(earliest: number): number {
    let cycle = earliest;
    for (let other = this.first; other !== undefined && other.due <= cycle; other = other.behind)
      if (other.due === cycle && other.operation.allTargets !== 0) cycle++;
    return cycle;
  }

  private reserve(entry: Entry, cycle: number): void {
    let ahead: Entry | undefined;
    let behind = this.first;
    for (; behind !== undefined && behind.due <= cycle; behind = behind.behind) ahead = behind;
    entry.due = cycle;
    entry.behind = behind;
    if (ahead === undefined) this.first = entry;
    else ahead.behind = entry;
  }
}
