/**
 * The instructions in flight, and the steps that each takes: collect operands, execute, write. An
 * issue policy decides when, and the recovery scheme where values come from and go to.
 */
import { formatAddress } from '../../machine/instructions/table.ts';
import type { Pipeline } from '../../machine/machine.ts';
import type { Datapath, Recovery } from '../../sim/mechanism.ts';
import type { GuestMemory } from '../../sim/memory/guest-memory.ts';
import type { Parts } from '../../sim/parts.ts';
import { MachineStop } from '../../sim/result.ts';
import { addressOf, EXIT_INDEX, indexAt } from '../../sim/state.ts';
import { Entry, NOT_YET } from './entry.ts';
import { Values } from './meaning.ts';
import { MemoryUnit } from './memory-unit.ts';
import type { Operation } from './operation.ts';
import { REGISTER_COUNT } from './registers.ts';

/** From the oldest instruction to the youngest. It is twice the largest buffer that can be set. */
export const WINDOW_SLOTS = 512;

export class Window implements Datapath {
  /** The cycle being simulated, and the next in which anything can happen. */
  now = 0;
  wake = Infinity;
  size = 0;
  unfinished = 0;
  /** The count of the oldest instruction that has raised an exception. */
  firstFault = Infinity;
  /** The next instruction to issue, and the first cycle in which it is there. */
  pc = 0;
  fetchedAt = 0;
  readonly registers = new Int32Array(REGISTER_COUNT);
  /** By register: its youngest writer, until that has written. */
  readonly writers = Array.from({ length: REGISTER_COUNT }, (): Entry | undefined => undefined);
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
  private head = 0;
  /** The `after` of an instruction that is not itself ordered. */
  private afterOrdered = 0;

  constructor(
    private readonly parts: Parts,
    recovery: (datapath: Datapath) => Recovery,
  ) {
    this.parameters = parts.machine.pipeline!;
    this.memory = parts.system.memory;
    this.recovery = recovery(this);
    this.commits = this.recovery.commits === true;
    this.freezes = parts.joined.mechanism.name === 'precise' && !this.commits;
    this.memoryUnit = new MemoryUnit(parts, this);
  }

  /** The oldest is at 0. */
  at(age: number): Entry {
    return this.slots[(this.head + age) & (WINDOW_SLOTS - 1)];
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

  /** Whether it has to write after all older instructions and before all younger ones. */
  isOrdered({ barrier }: Operation): boolean {
    const { ordered } = this.recovery;
    return ordered !== undefined && (barrier || ordered === 'all');
  }

  /** Whether a store that issued now would have to wait for older instructions. */
  holdsStore(operation: Operation): boolean {
    if (this.commits || this.isOrdered(operation)) return this.unfinished > 0;
    return this.parts.meter.instructions < this.afterOrdered;
  }

  mayWrite(entry: Entry): boolean {
    return this.parts.meter.instructions >= entry.after;
  }

  /** Takes in the instruction at `pc`. `claimTargets` follows once its sources have been looked up. */
  add(operation: Operation): Entry {
    const entry = this.at(this.size);
    const count = this.parts.meter.instructions + this.size++;
    this.unfinished++;
    entry.operation = operation;
    entry.pc = this.pc;
    entry.next = this.pc + 1;
    entry.count = count;
    entry.missing = (1 << operation.sources.length) - 1;
    entry.exception = undefined;
    entry.accessPending = operation.bytes > 0;
    if (entry.accessPending) this.memoryUnit.pending++;
    entry.issuedAt = this.now;
    entry.readAt = entry.executedAt = entry.finishedAt = NOT_YET;
    if (this.isOrdered(operation)) {
      entry.after = count;
      this.afterOrdered = count + 1;
    } else entry.after = this.afterOrdered;
    return entry;
  }

  claimTargets(entry: Entry): void {
    const { targets } = entry.operation;
    for (let i = 0; i < targets.length; i++) this.writers[targets[i]] = entry;
  }

  /** Whether no source's value is locked in a buffer. */
  canRead({ sources }: Operation): boolean {
    const { recovery } = this;
    if (recovery.holder === undefined) return true;
    for (let i = 0; i < sources.length; i++) if (recovery.holder(sources[i])) return false;
    return true;
  }

  readSources(entry: Entry): void {
    const { sources } = entry.operation;
    for (let i = 0; i < sources.length; i++) entry.receive(i, this.recovery.read(sources[i]));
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
    if (operation.branches) this.resolve(entry, next);
  }

  /** Its result lands, or else its exception is raised. It says whether the result did. */
  finish(entry: Entry): boolean {
    entry.finishedAt = this.now;
    if (entry.exception !== undefined) {
      this.firstFault = Math.min(this.firstFault, entry.count);
      return false;
    }
    const { writers } = this;
    const { targets, stores } = entry.operation;
    this.unfinished--;
    entry.newest = 0;
    for (let i = 0; i < targets.length; i++) {
      if (writers[targets[i]] !== entry) continue;
      writers[targets[i]] = undefined;
      entry.newest |= 1 << i;
    }
    if (targets.length > 0) this.recovery.write(entry);
    else if (stores && !this.commits) this.memoryUnit.store(entry);
    return true;
  }

  removeOldest(): void {
    this.head = (this.head + 1) & (WINDOW_SLOTS - 1);
    this.size--;
  }

  clear(): void {
    this.size = this.unfinished = this.afterOrdered = this.memoryUnit.pending = 0;
    this.firstFault = Infinity;
    this.writers.fill(undefined);
  }

  /** Issue goes on from `pc`, whose fetch starts after this cycle. */
  redirect(pc: number, cycle: number): void {
    this.pc = pc;
    this.fetchedAt = cycle + 1 + this.parameters.fetchCycles;
    this.wakeAt(this.fetchedAt);
  }

  private resolve(entry: Entry, address: number): void {
    const stop = this.badJump(entry.pc, address);
    if (stop) entry.exception ??= stop;
    else entry.next = indexAt(address);
    if (stop || entry.operation.expected !== undefined) return;
    const fallsThrough = entry.next === entry.pc + 1;
    this.redirect(entry.next, entry.executedAt - (fallsThrough ? this.parameters.fetchCycles : 0));
  }

  private badJump(pc: number, address: number): MachineStop | undefined {
    if (address === addressOf(pc))
      return new MachineStop('limit', 'endless loop: this instruction jumps to itself');
    const end = addressOf(this.parts.decoded.program.instructions.length);
    if ((address & 3) === 0 && address >= addressOf(EXIT_INDEX) && address <= end) return undefined;
    return new MachineStop(
      'bad access',
      address === 0
        ? 'null pointer: jump to address 0'
        : `jump to ${formatAddress(address)}, where there is no instruction`,
    );
  }
}
