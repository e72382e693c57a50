/**
 * Shadow memory: which bytes one execution of a region has read as inputs. Entries carry the time
 * at which they were made, so starting a region or an iteration clears nothing.
 */

const CHUNK_SHIFT = 10;
const CHUNK_BYTES = 1 << CHUNK_SHIFT;

interface Chunk {
  readonly writtenAt: Uint32Array;
  readonly readAt: Uint32Array;
  readonly reader: Int32Array;
}

export const NO_READER = -1;

export class Shadow {
  private readonly chunks = new Map<number, Chunk>();
  private lastKey = -1;
  private last: Chunk | undefined = undefined;
  private now = 0;
  private regionStart = 0;

  beginRegion(): void {
    this.regionStart = ++this.now;
  }

  /** A restart can begin here, so earlier writes no longer cover a read. */
  beginIteration(): void {
    this.now++;
  }

  /** An access is aligned, so it lies in one chunk. */
  read(address: number, bytes: number, instruction: number): void {
    const { writtenAt, readAt, reader } = this.chunkAt(address);
    const first = address & (CHUNK_BYTES - 1);
    for (let at = first; at < first + bytes; at++) {
      if (writtenAt[at] === this.now || readAt[at] >= this.regionStart) continue;
      readAt[at] = this.now;
      reader[at] = instruction;
    }
  }

  /** Gives the instruction whose input this write destroys. */
  write(address: number, bytes: number): number {
    const { writtenAt, readAt, reader } = this.chunkAt(address);
    const first = address & (CHUNK_BYTES - 1);
    let victim = NO_READER;
    for (let at = first; at < first + bytes; at++) {
      writtenAt[at] = this.now;
      if (readAt[at] >= this.regionStart) victim = reader[at];
    }
    return victim;
  }

  private chunkAt(address: number): Chunk {
    const key = address >>> CHUNK_SHIFT;
    if (key === this.lastKey) return this.last!;
    if (!this.chunks.has(key)) {
      this.chunks.set(key, {
        writtenAt: new Uint32Array(CHUNK_BYTES),
        readAt: new Uint32Array(CHUNK_BYTES),
        reader: new Int32Array(CHUNK_BYTES),
      });
    }
    this.lastKey = key;
    return (this.last = this.chunks.get(key)!);
  }
}
