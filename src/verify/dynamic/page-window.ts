/**
 * The pages that one execution of a region needs together: its code, and the data of every iteration
 * from the oldest uncounted one on. A region that counts nothing is one long iteration.
 */

export class PageWindow {
  most = 0;
  private readonly code = new Set<number>();
  /** Each data page belongs to the last iteration that touched it. */
  private readonly owner = new Map<number, number>();
  private readonly owned = [0];
  private oldest = 0;
  private data = 0;
  private lastPage = -1;

  touchCode(page: number): void {
    this.code.add(page);
    this.most = Math.max(this.most, this.code.size + this.data);
  }

  touchData(page: number): void {
    if (page === this.lastPage) return;
    this.lastPage = page;
    const [before, current] = [this.owner.get(page) ?? -1, this.owned.length - 1];
    if (before >= this.oldest) this.owned[before]--;
    else this.data++;
    this.owned[current]++;
    this.owner.set(page, current);
    this.most = Math.max(this.most, this.code.size + this.data);
  }

  beginIteration(): void {
    this.owned.push(0);
    this.lastPage = -1;
  }

  /**
   * For a pipelined loop, whose iterations overlap: it keeps what was touched in the last `overlapped`
   * stretches between counts. The first stretch holds the whole prologue, and so goes at once.
   */
  completeIteration(overlapped: number): void {
    this.beginIteration();
    const kept = this.owned.length - 1 - this.oldest;
    if (this.oldest === 0 || kept > overlapped) this.countIteration();
  }

  countIteration(): void {
    // A count can be left over from before the region.
    if (this.oldest < this.owned.length - 1) this.data -= this.owned[this.oldest++];
  }
}
