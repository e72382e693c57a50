/**
 * The scoreboard of the CDC 6600. An instruction issues when a unit and its destination are free, reads
 * when its sources are valid, and writes when nobody still needs the old value. Units are not pipelined,
 * and each step sees the scoreboard as it was at the start of the cycle.
 *
 * The original clears a valid flag when the operand is read but remembers the producer, so that unit's
 * next result sets the flag again, and a later write waits for a read that never comes (Mueller). The
 * fix forgets the producers at the read, and counts only operands that are valid and unread.
 */
import { NOT_YET, type Entry } from '../core/entry.ts';
import { UNIT_KINDS, type Operation } from '../core/operation.ts';
import { REGISTER_COUNT } from '../core/registers.ts';
import type { Window } from '../core/window.ts';
import type { IssuePolicy } from './policy.ts';

/** Only `entry` is cleared when an instruction leaves. The rest stays until the next one comes. */
class Unit {
  entry: Entry | undefined = undefined;
  sources: readonly number[] = [];
  targets: readonly number[] = [];
  readonly producers: (Unit | undefined)[] = [];
  /** A bit for each source: whether it is valid, and whether it has a producer. */
  valid = 0;
  produced = 0;
  unread = false;
  writtenAt = NOT_YET;

  constructor(readonly kind: number) {}
}

export class Scoreboard implements IssuePolicy {
  private readonly byKind: Unit[][];
  private readonly units: Unit[];
  /** The units that hold an instruction, the oldest first. */
  private readonly busy: Unit[] = [];
  private busyCount = 0;
  /** By register: the unit that has reserved it. */
  private readonly results = Array.from(
    { length: REGISTER_COUNT },
    (): Unit | undefined => undefined,
  );
  private readonly fixed: boolean;
  /** The last cycle in which a write waited for a read. */
  private heldWriteAt = NOT_YET;

  constructor(
    private readonly window: Window,
    version: 'original' | 'fixed',
  ) {
    this.byKind = UNIT_KINDS.map((name, kind) =>
      Array.from({ length: window.parameters.units[name] }, () => new Unit(kind)),
    );
    this.units = this.byKind.flat();
    this.fixed = version === 'fixed';
  }

  advance(): void {
    const { busy } = this;
    let kept = 0;
    for (let i = 0; i < this.busyCount; i++)
      if (busy[i].writtenAt === NOT_YET || !this.release(busy[i])) busy[kept++] = busy[i];
    this.busyCount = kept;
    // Writes come first, since a read in this cycle still holds them up.
    for (let i = 0; i < kept; i++) if (busy[i].unread === false) this.tryWrite(busy[i]);
    for (let i = 0; i < kept; i++) if (busy[i].unread === true) this.tryRead(busy[i]);
  }

  admits(operation: Operation): boolean {
    const { targets } = operation;
    for (let i = 0; i < targets.length; i++)
      if (this.results[targets[i]] !== undefined) return false;
    return this.freeUnit(operation) !== undefined;
  }

  issue(entry: Entry): void {
    const { sources, targets } = entry.operation;
    const unit = this.freeUnit(entry.operation)!;
    this.busy[this.busyCount++] = unit;
    unit.entry = entry;
    unit.sources = sources;
    unit.targets = targets;
    unit.unread = true;
    unit.writtenAt = NOT_YET;
    unit.valid = unit.produced = 0;
    for (let i = 0; i < sources.length; i++) {
      if ((unit.producers[i] = this.results[sources[i]]) !== undefined) unit.produced |= 1 << i;
      else unit.valid |= 1 << i;
    }
    for (let i = 0; i < targets.length; i++) this.results[targets[i]] = unit;
  }

  retired({ operation }: Entry): void {
    if (this.window.unblocks(operation)) this.window.wakeAt(this.window.now + 1);
  }

  clear(): void {
    this.busyCount = 0;
    this.results.fill(undefined);
    for (const unit of this.units) {
      unit.entry = undefined;
      unit.valid = unit.produced = 0;
    }
  }

  explainDeadlock(entry: Entry): string | undefined {
    const unit = this.units.find((each) => each.entry === entry);
    const reader = unit && this.readerOfOldValue(unit);
    if (!reader) return undefined;
    return (
      `it may not write, because the original scoreboard shows the ${UNIT_KINDS[reader.kind]} unit ` +
      'as waiting to read the old value, which it has read already; use --set pipeline.issue=scoreboard'
    );
  }

  private freeUnit({ unit: kind }: Operation): Unit | undefined {
    const units = this.byKind[kind];
    for (let i = 0; i < units.length; i++) if (units[i].entry === undefined) return units[i];
    return undefined;
  }

  private tryRead(unit: Unit): void {
    const { window } = this;
    const entry = unit.entry!;
    const { operation } = entry;
    if (unit.valid !== entry.missing || !window.canRead(operation)) return;
    if (operation.bytes > 0) {
      const base = window.recovery.read(operation.sources[0]);
      if (window.memoryUnit.isBlocked(entry, (base + operation.offset) & operation.addressMask))
        return;
    }
    window.readSources(entry);
    window.execute(entry, window.now + 1);
    unit.unread = false;
    if (this.fixed) unit.produced = 0;
    else unit.valid = 0;
    window.wakeAt(this.heldWriteAt === window.now ? window.now + 1 : entry.executedAt + 1);
  }

  private tryWrite(unit: Unit): void {
    const { window } = this;
    const entry = unit.entry!;
    if (unit.writtenAt !== NOT_YET || entry.finishedAt !== NOT_YET) return;
    if (entry.executedAt >= window.now) return window.wakeAt(entry.executedAt + 1);
    if (window.retired < entry.after) return;
    if (this.readerOfOldValue(unit) !== undefined) {
      this.heldWriteAt = window.now;
      return;
    }
    if (window.finish(entry, window.now)) unit.writtenAt = window.now;
    window.wakeAt(window.now + 1);
  }

  private readerOfOldValue(writer: Unit): Unit | undefined {
    const { fixed } = this;
    const { targets } = writer;
    if (targets.length === 0) return undefined;
    const units = fixed ? this.busy : this.units;
    for (let u = 0, count = fixed ? this.busyCount : units.length; u < count; u++) {
      const unit = units[u];
      if (unit === writer || (fixed && !unit.unread)) continue;
      for (let i = 0, valid = unit.valid; valid !== 0; i++, valid >>= 1)
        if ((valid & 1) !== 0 && targets.includes(unit.sources[i])) return unit;
    }
    return undefined;
  }

  /** Ends the cycles since a unit wrote: frees its destination, and then notifies and frees the unit. */
  private release(producer: Unit): boolean {
    const { window, results, fixed } = this;
    const { targets } = producer;
    for (let i = 0; i < targets.length; i++)
      if (results[targets[i]] === producer) results[targets[i]] = undefined;
    if (window.now <= producer.writtenAt + window.parameters.notifyCycles) {
      window.wakeAt(window.now + 1);
      return false;
    }
    // In the original, even an idle unit still remembers its producers.
    const units = fixed ? this.busy : this.units;
    for (let u = 0, count = fixed ? this.busyCount : units.length; u < count; u++) {
      const unit = units[u];
      if (unit.produced === 0 || unit === producer) continue;
      for (let i = 0, produced = unit.produced; produced !== 0; i++, produced >>= 1)
        if ((produced & 1) !== 0 && unit.producers[i] === producer) unit.valid |= 1 << i;
    }
    producer.entry = undefined;
    return true;
  }
}
