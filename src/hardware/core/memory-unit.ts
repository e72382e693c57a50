/**
 * Loads and stores. Each is translated and visits the cache as it starts, and a miss blocks later ones
 * until the line is in. A load reads memory then; a store changes it when it writes or commits.
 * Accesses to the same bytes keep their order, and nothing is forwarded from a store to a load.
 */
import { REGISTER } from '../../machine/registers.ts';
import type { Parts } from '../../sim/parts.ts';
import type { Entry } from './entry.ts';
import type { Operation } from './operation.ts';
import type { Window } from './window.ts';

export class MemoryUnit {
  /** The instructions in flight whose access is pending. */
  pending = 0;
  private blockedUntil = 0;
  private readonly missPenalty: number;

  constructor(
    private readonly parts: Parts,
    private readonly window: Window,
  ) {
    const { hitCycles, missCycles } = parts.machine.cache;
    this.missPenalty = missCycles - hitCycles;
  }

  blockUntil(cycle: number): void {
    this.blockedUntil = Math.max(this.blockedUntil, cycle);
  }

  isFree(): boolean {
    if (this.window.now >= this.blockedUntil) return true;
    this.window.wakeAt(this.blockedUntil);
    return false;
  }

  /** Whether one of the `older` oldest instructions has to reach memory first, or may have to. */
  mustWait({ stores, bytes }: Operation, address: number, older: number): boolean {
    const { window } = this;
    for (let age = 0, left = this.pending; age < older && left > 0; age++) {
      const other = window.at(age);
      if (other.accessPending === false) continue;
      left--;
      if (stores === false && other.operation.stores === false) continue;
      if ((other.missing & 1) !== 0) return true;
      const distance = other.address - address;
      if (distance < bytes && -distance < other.operation.bytes) return true;
    }
    return false;
  }

  /** The same for an instruction in flight. Stores that wait to commit are in order by that. */
  isBlocked(entry: Entry, address: number): boolean {
    const { operation } = entry;
    if (!this.isFree()) return true;
    if (operation.stores && this.window.commits) return false;
    return this.mustWait(operation, address, entry.count - this.window.retired);
  }

  access(entry: Entry): void {
    if (entry.exception !== undefined || !this.translate(entry)) return;
    const { operation, address } = entry;
    if (!this.parts.system.cache.access(address)) {
      this.blockUntil(this.window.now + 1 + this.missPenalty);
      if (!operation.stores) entry.executedAt += this.missPenalty;
    }
    if (operation.stores === false) this.move(entry, address);
  }

  store(entry: Entry): void {
    const { address } = entry;
    this.window.recovery.store?.(entry);
    this.parts.system.memory.markWritten(address, address);
    this.move(entry, address);
  }

  private move(entry: Entry, address: number): void {
    const { memory } = this.parts.system;
    const { operation, block } = entry;
    operation.execute(
      this.window.values,
      block,
      operation.constants,
      memory,
      address & memory.mask,
    );
    entry.accessPending = false;
    this.pending--;
  }

  /** It says whether the access can go on, and otherwise gives it its exception. */
  private translate(entry: Entry): boolean {
    const { system, state, handler } = this.parts;
    const { memory, mmu } = system;
    const { address, bytes } = entry;
    if ((address & (bytes - 1)) !== 0 || !memory.contains(address, address)) {
      const stackPointer = this.window.recovery.read(REGISTER.sp);
      const direction = entry.stores ? 'store' : 'load';
      entry.exception = memory.badAccess(direction, address, bytes, stackPointer);
      return false;
    }
    const page = address >> mmu.pageShift;
    if (mmu.translate(page)) return true;
    if (!this.window.freezes && mmu.raisesException(page)) {
      entry.exception = 'miss';
      return false;
    }
    state.pc = entry.pc;
    return handler.absorbMiss(address, false);
  }
}
