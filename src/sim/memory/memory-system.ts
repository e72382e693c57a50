/** Everything between a processor and its data, wired together. It knows of no engine. */
import type { Program } from '../../asm/program.ts';
import type { Machine } from '../../machine/machine.ts';
import { together, type Restore } from '../checkpoint.ts';
import type { Meter } from '../meter.ts';
import { Cache } from './cache.ts';
import { FastLines } from './fast-lines.ts';
import { GuestMemory } from './guest-memory.ts';
import { Mmu, type Absence } from './mmu.ts';

export class MemorySystem {
  readonly memory: GuestMemory;
  readonly fastLines: FastLines;
  readonly cache: Cache;
  readonly mmu: Mmu;

  constructor(program: Program, machine: Machine, meter: Meter, absent: Absence | undefined) {
    this.memory = new GuestMemory(program, machine.memory.limitBytes);
    this.fastLines = new FastLines(machine);
    this.cache = new Cache(machine.cache, this.fastLines);
    this.mmu = new Mmu(machine, meter, this.cache, this.fastLines, absent);
    this.memory.onChange = () => {
      this.fastLines.reset(this.memory.mask);
      this.cache.fit(this.memory.mask);
    };
    this.memory.onChange();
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
