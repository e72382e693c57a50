/**
 * The instructions in flight, and the steps that each takes: collect operands, execute, write. An
 * issue policy decides when, and the recovery scheme where values come from and go to.
 *
 * These steps run for every instruction, so they keep times and counts as small integers, never
 * Infinity, and compare flags with `true`. V8 makes much slower code of the alternatives.
 */
import type { Pipeline } from '../../machine/machine.ts';
import type { Datapath, Recovery } from '../../sim/mechanism.ts';
import type { GuestMemory } from '../../sim/memory/guest-memory.ts';
import type { Parts } from '../../sim/parts.ts';
import { badJump, MachineStop } from '../../sim/result.ts';
import { addressOf, EXIT_INDEX, indexAt } from '../../sim/state.ts';
import { Entry, NOT_YET } from './entry.ts';
import { Values } from './meaning.ts';
import { MemoryUnit } from './memory-unit.ts';
import type { Operation } from './operation.ts';
import { REGISTER_COUNT } from './registers.ts';

/** From the oldest instruction to the youngest. It is twice the largest buffer that can be set. */
export const WINDOW_SLOTS = 512;

/** A whole number in V8's form for small integers, if it fits. */
export const small = (value: number): number => (value < 2 ** 31 ? value | 0 : value);

export class Window implements Datapath {
  /** The cycle being simulated, and the next that has been asked for. */
  now = 0;
  wake = 0;
  /** The run's count of executed instructions, which is the oldest's `count`. */
  retired = 0;
  size = 0;
  unfinished = 0;
  /** The oldest instruction that has raised an exception. */
  fault: Entry | undefined = undefined;
  /** The next instruction to issue, and the first cycle in which it could. */
  pc = 0;
  issueAt = 0;
  /** Whether `pc` waits for a branch to execute. */
  awaitsBranch = false;
  readonly registers = new Int32Array(REGISTER_COUNT);
  readonly values = new Values(WINDOW_SLOTS);
  readonly slots = Array.from(
    { length: WINDOW_SLOTS },
    (_, slot) => new Entry(slot, this.values.words),
  );
  readonly parameters: Pipeline;
  readonly recovery: Recovery;
  readonly commits: boolean;
  /** Whether this is the ideal machine, which stands still for a handler and discards nothing. */
  readonly freezes: boolean;
  readonly memoryUnit: MemoryUnit;
  private readonly memory: GuestMemory;
  private readonly codeEnd: number;
  private head = 0;
  /** The `after` of an instruction that is not itself ordered. */
  private afterOrdered = 0;

  constructor(parts: Parts, recovery: (datapath: Datapath) => Recovery) {
    this.parameters = parts.machine.pipeline!;
    this.memory = parts.system.memory;
    this.codeEnd = addressOf(parts.decoded.program.instructions.length);
    this.recovery = recovery(this);
    this.commits = this.recovery.commits === true;
    this.freezes = parts.joined.mechanism.name === 'precise' && !this.commits;
    this.memoryUnit = new MemoryUnit(parts, this);
  }

  /** The oldest is at 0. */
  at(age: number): Entry {
    const { slots } = this;
    return slots[(this.head + age) & (slots.length - 1)];
  }

  inFlight(): Entry[] {
    return Array.from({ length: this.size }, (_, age) => this.at(age));
  }

  drainCycles(): number {
    const busy = this.inFlight().filter((entry) => entry.finishedAt === NOT_YET);
    return Math.max(0, ...busy.map(({ executedAt }) => executedAt + 1 - this.now));
  }

  readByte(address: number): number {
    return this.memory.uint8[address & this.memory.mask];
  }

  writeByte(address: number, value: number): void {
    this.memory.markWritten(address, address);
    this.memory.uint8[address & this.memory.mask] = value;
  }

  wakeAt(cycle: number): void {
    if (cycle < this.wake) this.wake = cycle;
  }

  /** Whether a store that issued now would have to wait for older instructions. */
  holdsStore({ ordered }: Operation): boolean {
    return this.commits || ordered ? this.unfinished > 0 : this.retired < this.afterOrdered;
  }

  /** Whether its retirement can let an instruction that has issued take a step. */
  unblocks({ stores }: Operation): boolean {
    const { ordered, holder } = this.recovery;
    return stores === true || ordered !== undefined || holder !== undefined;
  }

  /** Takes in the instruction at `pc`. */
  add(operation: Operation): Entry {
    const { size, pc } = this;
    const entry = this.at(size);
    const count = this.retired + size;
    this.size = size + 1;
    this.unfinished++;
    entry.operation = operation;
    entry.pc = pc;
    entry.next = pc + 1;
    entry.count = count;
    entry.missing = operation.allSources;
    entry.newest = operation.allTargets;
    entry.exception = undefined;
    entry.accessPending = operation.bytes > 0;
    if (operation.bytes > 0) this.memoryUnit.pending++;
    entry.issuedAt = this.now;
    entry.readAt = entry.executedAt = entry.finishedAt = NOT_YET;
    if (operation.ordered === true) {
      entry.after = count;
      this.afterOrdered = count + 1;
    } else entry.after = this.afterOrdered;
    return entry;
  }

  /** Whether no source's value is locked in a buffer. */
  canRead({ sources }: Operation): boolean {
    const { recovery } = this;
    if (recovery.holder === undefined) return true;
    for (let i = 0; i < sources.length; i++)
      if (recovery.holder(sources[i]) !== undefined) return false;
    return true;
  }

  readSources(entry: Entry): void {
    const { recovery } = this;
    const { words } = this.values;
    const { block } = entry;
    const { sources } = entry.operation;
    for (let i = 0; i < sources.length; i++) words[block + i] = recovery.read(sources[i]);
    entry.missing = 0;
  }

  /** Sends it to its unit, where it spends the cycles from `first` on. Its results stay hidden. */
  execute(entry: Entry, first: number): void {
    const { operation } = entry;
    entry.readAt = this.now;
    entry.executedAt = first + operation.latency - 1;
    if (operation.bytes > 0) return this.memoryUnit.access(entry);
    let next;
    try {
      next = operation.execute(this.values, entry.block, operation.constants, this.memory, 0);
    } catch (error) {
      if (!(error instanceof MachineStop)) throw error;
      entry.exception ??= error;
      return;
    }
    if (operation.branches === true) this.resolve(entry, next);
  }

  /** Its result lands, or else its exception is raised. It says whether the result did. */
  finish(entry: Entry, cycle: number): boolean {
    entry.finishedAt = cycle;
    if (entry.exception !== undefined) {
      if (this.fault === undefined || entry.count < this.fault.count) this.fault = entry;
      return false;
    }
    const { operation } = entry;
    this.unfinished--;
    if (operation.allTargets !== 0) this.recovery.write(entry);
    else if (operation.stores === true && this.commits === false) this.memoryUnit.store(entry);
    return true;
  }

  removeOldest(): void {
    this.head = (this.head + 1) & (this.slots.length - 1);
    this.size--;
    this.retired++;
  }

  clear(): void {
    this.size = this.unfinished = this.afterOrdered = this.memoryUnit.pending = 0;
    this.fault = undefined;
  }

  /** Issue goes on from `pc`, whose fetch starts after this cycle. */
  redirect(pc: number, cycle: number): void {
    this.pc = pc;
    this.issueAt = cycle + 1 + this.parameters.fetchCycles;
    this.awaitsBranch = false;
  }

  private resolve(entry: Entry, address: number): void {
    const next = indexAt(address);
    const inCode = (address & 3) === 0 && next >= EXIT_INDEX && address <= this.codeEnd;
    if (!inCode || next === entry.pc) {
      entry.exception ??= badJump(address, inCode);
      return;
    }
    entry.next = next;
    if (entry.operation.expected !== undefined) return;
    const fallsThrough = next === entry.pc + 1;
    this.redirect(next, entry.executedAt - (fallsThrough ? this.parameters.fetchCycles : 0));
  }
}
