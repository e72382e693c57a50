/** The data cache: FIFO and write-allocate. It tracks which lines are present, never their data. */
import type { Cache as CacheParameters } from '../../machine/machine.ts';
import { together, type Restore } from '../checkpoint.ts';
import { log2, type FastLines } from './fast-lines.ts';
import { FifoTable, NO_KEY } from './fifo-table.ts';

export class Cache {
  readonly lineShift: number;
  private readonly lines: FifoTable | undefined;

  constructor(
    { bytes, ways, lineBytes }: CacheParameters,
    private readonly fastLines: FastLines,
  ) {
    this.lineShift = log2(lineBytes);
    this.lines = bytes > 0 ? new FifoTable(ways, bytes / (ways * lineBytes)) : undefined;
  }

  /** Whether the access hits. A miss brings the line in. With no cache, everything hits. */
  access(address: number): boolean {
    const line = address >>> this.lineShift;
    if (this.lines === undefined || this.lines.has(line)) return true;
    const evicted = this.lines.add(line);
    if (evicted !== NO_KEY) this.fastLines.drop(evicted << this.lineShift, 1 << this.lineShift);
    return false;
  }

  clear(): void {
    this.lines?.clear();
    this.fastLines.dropAll();
  }

  checkpoint(): Restore {
    return together(this.lines?.checkpoint());
  }
}
