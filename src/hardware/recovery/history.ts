/**
 * The history buffer (Smith and Pleszkun, section V). Results go straight to the registers, and each
 * instruction saves at issue what it will overwrite. At an exception the units finish, and the old
 * values go back from the youngest entry to the oldest, one entry a cycle.
 */
import type { Datapath, InFlight, Mechanism } from '../../sim/mechanism.ts';
import { bufferBytes, entriesOf, ON_THE_CORE, Unbuffered } from './common.ts';

/** A double, or hi and lo. */
const WORDS = 2;

class HistoryBuffer extends Unbuffered {
  readonly commits = true;
  /** A circular buffer. It has a spare entry, so that `head` meets `tail` only when it is empty. */
  private readonly targets: (readonly number[])[];
  private readonly oldValues: Int32Array;
  private head = 0;
  private tail = 0;

  constructor(
    private readonly datapath: Datapath,
    private readonly entries: number,
  ) {
    super(datapath);
    this.targets = Array.from({ length: entries + 1 }, () => []);
    this.oldValues = new Int32Array(WORDS * (entries + 1));
  }

  admits(inFlight: number): boolean {
    return inFlight < this.entries;
  }

  issue({ targets }: InFlight): void {
    const { tail } = this;
    this.targets[tail] = targets;
    for (let i = 0; i < targets.length; i++)
      this.oldValues[WORDS * tail + i] = this.registers[targets[i]];
    this.tail = tail === this.entries ? 0 : tail + 1;
  }

  retire(): void {
    this.head = this.head === this.entries ? 0 : this.head + 1;
  }

  recover(): { cycles: number } {
    let cycles = this.datapath.drainCycles();
    for (; this.tail !== this.head; cycles++) {
      const entry = (this.tail = this.tail === 0 ? this.entries : this.tail - 1);
      this.targets[entry].forEach(
        (register, i) => (this.registers[register] = this.oldValues[WORDS * entry + i]),
      );
    }
    return { cycles };
  }
}

export const history: Mechanism = {
  ...ON_THE_CORE,
  name: 'history',
  summary: 'writes results at once, and keeps the old values to put back',
  keepsState: true,
  refusal(target) {
    const issue = target.parameter('pipeline.issue');
    return issue === 'tomasulo' || issue === 'ruu'
      ? `it saves a register's old value at issue, and under pipeline.issue=${issue} that value may not have been computed yet; use future`
      : undefined;
  },
  bufferBytes,
  join: ({ target }) => ({
    recovery: (datapath) => new HistoryBuffer(datapath, entriesOf(target)),
  }),
};
