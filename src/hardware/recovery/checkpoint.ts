/**
 * Checkpoint repair (Hwu and Patt, section III). Every so many instructions the registers are copied
 * to a backup, which older instructions go on writing as they finish. Stores change memory at once,
 * and log what they overwrite. A backup is reused only when all of its range has finished, so the
 * oldest is always consistent. An exception goes back to the checkpoint before it.
 */
import type { Datapath, InFlight, Mechanism, Place, Target } from '../../sim/mechanism.ts';
import { numberOf } from '../../sim/parameter.ts';
import { needsNoCommit, ON_THE_CORE, PC_BYTES, REGISTER_FILE_BYTES, Unbuffered } from './common.ts';

const WIDEST_STORE = 8;
/** An address, a double and a byte mask. */
const LOGGED_STORE_BYTES = 4 + WIDEST_STORE + 1;

const limit = (target: Target, of: string): number =>
  numberOf(target, `pipeline.checkpoints.${of}`);

/** A checkpoint, with the range of instructions from it up to the next. */
class Backup implements Place {
  pc = 0;
  count = 0;
  stores = 0;
  readonly registers: Int32Array;
  /** By register: the count of the last instruction before the checkpoint that writes it. */
  readonly writers: Float64Array;
  /** The bytes that the range has overwritten, in the order in which it did. */
  readonly addresses: Int32Array;
  readonly oldBytes: Uint8Array;
  loggedBytes = 0;
  loggedStores = 0;

  constructor(registers: number, stores: number) {
    this.registers = new Int32Array(registers);
    this.writers = new Float64Array(registers);
    this.addresses = new Int32Array(WIDEST_STORE * stores);
    this.oldBytes = new Uint8Array(WIDEST_STORE * stores);
  }
}

class Checkpoints extends Unbuffered {
  /** The first `active` are in use, the youngest first. */
  private readonly backups: Backup[];
  private active = 0;
  private readonly writers: Float64Array;
  private readonly distance: number;
  private readonly mostStores: number;
  private issued = 0;

  constructor(
    private readonly datapath: Datapath,
    target: Target,
  ) {
    super(datapath);
    const { length } = this.registers;
    this.distance = limit(target, 'distance');
    this.mostStores = limit(target, 'stores');
    this.writers = new Float64Array(length);
    this.backups = Array.from(
      { length: limit(target, 'count') },
      () => new Backup(length, this.mostStores),
    );
  }

  settle(place: Place): void {
    this.active = 0;
    this.issued = place.count;
    this.writers.fill(-1);
    this.check(place);
  }

  admits(inFlight: number, stores: boolean): boolean {
    const { backups, active, issued } = this;
    if (active < backups.length || !this.isDue(stores)) return true;
    const endOfOldestRange = active === 1 ? issued : backups[active - 2].count;
    return issued - inFlight >= endOfOldestRange;
  }

  issue(instruction: InFlight): void {
    const { targets, count, stores } = instruction;
    if (this.isDue(stores)) this.check(instruction);
    if (stores) this.backups[0].stores++;
    for (let i = 0; i < targets.length; i++) this.writers[targets[i]] = count;
    this.issued++;
  }

  override write(instruction: InFlight): void {
    const { targets, count } = instruction;
    instruction.writeTo(this.registers);
    for (let age = 0; this.backups[age].count > count; age++) {
      const { writers, registers } = this.backups[age];
      for (let i = 0; i < targets.length; i++)
        if (writers[targets[i]] === count) registers[targets[i]] = instruction.result(targets[i]);
    }
  }

  store({ count, address, bytes }: InFlight): void {
    const backup = this.backups[this.ageOfRange(count)];
    backup.loggedStores++;
    for (let byte = address; byte < address + bytes; byte++) {
      backup.addresses[backup.loggedBytes] = byte;
      backup.oldBytes[backup.loggedBytes++] = this.datapath.readByte(byte);
    }
  }

  /** The registers are copied in one cycle, and each store is undone in another. */
  recover(): { cycles: number; from: Place } {
    const { datapath, backups } = this;
    const age = this.ageOfRange(datapath.inFlight()[0].count);
    let cycles = 1;
    for (const { addresses, oldBytes, loggedBytes, loggedStores } of backups.slice(0, age + 1)) {
      for (let i = loggedBytes - 1; i >= 0; i--) datapath.writeByte(addresses[i], oldBytes[i]);
      cycles += loggedStores;
    }
    const { pc, count, registers } = backups[age];
    this.registers.set(registers);
    return { cycles, from: { pc, count } };
  }

  private isDue(stores: boolean): boolean {
    const youngest = this.backups[0];
    return (
      this.issued - youngest.count >= this.distance ||
      (stores && youngest.stores === this.mostStores)
    );
  }

  private ageOfRange(count: number): number {
    let age = 0;
    while (this.backups[age].count > count) age++;
    return age;
  }

  private check({ pc, count }: Place): void {
    const { backups } = this;
    const backup = backups[backups.length - 1];
    for (let age = backups.length - 1; age > 0; age--) backups[age] = backups[age - 1];
    backups[0] = backup;
    this.active = Math.min(this.active + 1, backups.length);
    backup.pc = pc;
    backup.count = count;
    backup.stores = backup.loggedStores = backup.loggedBytes = 0;
    backup.registers.set(this.registers);
    backup.writers.set(this.writers);
  }
}

export const checkpoint: Mechanism = {
  ...ON_THE_CORE,
  name: 'checkpoint',
  summary: 'copies the registers now and then, goes back to a copy, and steps forward to the fault',
  keepsState: true,
  refusal: needsNoCommit,
  bufferBytes: (target) =>
    limit(target, 'count') *
    (REGISTER_FILE_BYTES + PC_BYTES + limit(target, 'stores') * LOGGED_STORE_BYTES),
  join: ({ target }) => ({ recovery: (datapath) => new Checkpoints(datapath, target) }),
};
