/** Everything between a processor and its data, wired together. It knows of no engine. */
import type { Program } from '../../asm/program.ts';
import type { Machine } from '../../machine/machine.ts';
import { together, type Restore } from '../checkpoint.ts';
import type { Meter } from '../meter.ts';
import type { Layout } from '../wasm/layout.ts';
import { Cache } from './cache.ts';
import { GuestMemory } from './guest-memory.ts';
import { Mmu, type Absence } from './mmu.ts';
import { FLAG, PageFlags } from './page-flags.ts';

export class MemorySystem {
  readonly memory: GuestMemory;
  readonly pageFlags: PageFlags;
  readonly cache: Cache;
  readonly mmu: Mmu;

  constructor(program: Program, machine: Machine, meter: Meter, absent: Absence | undefined) {
    this.memory = new GuestMemory(program, machine.memory.limitBytes);
    this.pageFlags = new PageFlags(machine);
    this.cache = new Cache(machine.cache);
    this.mmu = new Mmu(machine, meter, this.cache, this.pageFlags, absent);
    this.memory.onChange = () => {
      this.pageFlags.dropAll();
      this.cache.fit(this.memory.mask);
    };
    this.memory.onChange();
  }

  layOut(layout: Layout): void {
    for (const part of [this.mmu, this.cache, this.pageFlags, this.memory]) part.layOut(layout);
  }

  /** Sets and gives the flags for an address. If it is about to be `written`, memory is told so. */
  lookUp(address: number, written: boolean): number {
    const { memory, mmu } = this;
    const page = address >> mmu.pageShift;
    if (address < 0 || !mmu.isMapped(page)) return 0;
    let flags = FLAG.mapped | (mmu.isNear(page) ? FLAG.near : 0);
    if (memory.holds(address)) {
      if (written) memory.markWritten(address, address);
      flags |= FLAG.held | (memory.isWritten(address) ? FLAG.written : 0);
    }
    this.pageFlags.set(address, flags);
    return flags;
  }

  /** To be called before a stepped scalar access, so that translated code can make the next one. */
  prepare(address: number, stores: boolean): void {
    if (stores) this.memory.markWritten(address, address);
    if (this.pageFlags.lacks(address, stores ? FLAG.written : FLAG.held))
      this.lookUp(address, false);
  }

  /** Empties the cache and the TLBs, and forgets which pages were brought in. */
  makeCold(): void {
    this.cache.clear();
    this.mmu.clear();
  }

  checkpoint(): Restore {
    const contents = this.memory.snapshot();
    return together(this.cache.checkpoint(), this.mmu.checkpoint(), () =>
      this.memory.restore(contents),
    );
  }
}
