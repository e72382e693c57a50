/**
 * Register renaming with in-order commit. A vector result goes to a spare register, and a store to a
 * buffer, until every older instruction has finished. A handler starts once all that is older has
 * committed, and an access that faults starts over. In return no result waits for an earlier reader.
 */
import type { Cause, Hooks, Mechanism, Run, VectorInstruction } from '../../sim/mechanism.ts';
import { numberOf } from '../../sim/parameter.ts';

const ELEMENT_BYTES = 8;
const ADDRESS_BYTES = 4;
/** A scalar result or a register's number, a destination, the PC and flags. */
const ENTRY_BYTES = 17;

/** Places that are taken and given back in one order. */
class Pool {
  private readonly freeAt: Float64Array;
  private next = 0;

  constructor(places: number) {
    this.freeAt = new Float64Array(places);
  }

  get nextFreeAt(): number {
    return this.freeAt[this.next];
  }

  takeUntil(time: number): void {
    this.freeAt[this.next] = time;
    this.next = (this.next + 1) % this.freeAt.length;
  }
}

class Renamer implements Hooks {
  readonly renamesVectors = true;
  readonly repeatsAccesses = true;
  private readonly spares: Readonly<Record<'vector' | 'mask', Pool>>;
  private readonly storeBuffer: Pool;
  private readonly entries: number;
  private readonly lanes: number;
  /** The vector instructions that may still hold an entry, oldest first. */
  private readonly uncommitted: { readonly count: number; readonly commit: number }[] = [];
  /** When the last buffered store has reached memory. */
  private drainedAt = 0;

  constructor(private readonly run: Run) {
    const { target } = run;
    const registers = numberOf(target, 'vector.rename.registers');
    this.spares = { vector: new Pool(registers), mask: new Pool(registers) };
    this.storeBuffer = new Pool(numberOf(target, 'vector.rename.stores'));
    this.entries = numberOf(target, 'vector.rename.entries');
    this.lanes = numberOf(target, 'vector.lanes');
  }

  beforeVector({ writes, access }: VectorInstruction): void {
    const { run, uncommitted } = this;
    // Scalar instructions take entries too, so the distance in instructions is what counts.
    while (uncommitted.length > 0 && uncommitted[0].count + this.entries <= run.instructions)
      run.waitUntil(uncommitted.shift()!.commit);
    if (writes) run.waitUntil(this.spares[writes].nextFreeAt);
    if (access === 'store') run.waitUntil(this.storeBuffer.nextFreeAt);
  }

  afterVector({ writes, access, elements }: VectorInstruction): void {
    const { vectorIdleAt: commit, instructions: count } = this.run;
    this.uncommitted.push({ count, commit });
    // Committing frees the register that held the old value.
    if (writes) this.spares[writes].takeUntil(commit);
    if (access !== 'store') return;
    this.drainedAt = Math.max(this.drainedAt, commit) + Math.ceil(elements / this.lanes);
    this.storeBuffer.takeUntil(this.drainedAt);
  }

  enterHandler(cause: Cause): number {
    // Committed stores drain behind a handler, but not behind another process.
    const drainedAt = cause === 'switch' ? this.drainedAt : 0;
    this.run.waitUntil(Math.max(this.run.vectorIdleAt, drainedAt));
    return 0;
  }
}

export const rename: Mechanism = {
  name: 'rename',
  summary: 'renames vector registers, buffers stores, and commits in order',
  machines: ['vector'],
  keepsState: true,
  bufferBytes(target) {
    const length = numberOf(target, 'vector.length');
    const spareBytes = ELEMENT_BYTES * length + Math.ceil(length / 8);
    return (
      numberOf(target, 'vector.rename.registers') * spareBytes +
      numberOf(target, 'vector.rename.stores') * (ELEMENT_BYTES + ADDRESS_BYTES) * length +
      numberOf(target, 'vector.rename.entries') * ENTRY_BYTES
    );
  },
  savedBytes: () => 0,
  join: (run) => new Renamer(run),
};
