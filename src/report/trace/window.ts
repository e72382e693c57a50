/** Writes only what lies within some instructions of a chosen fault, and marks the gaps. */

const GAP = `${'...'.padStart(9)}\n`;

/** Most lines are never shown, so their text is made only when they are. */
type Text = () => string;

export class TraceWindow {
  /** The lines since the last that was written. Those before `first` are too old. */
  private waiting: { readonly text: Text; readonly counts: boolean }[] = [];
  private first = 0;
  private waitingInstructions = 0;
  private instructionsLeft = 0;
  private skipped = false;

  /** A `size` of Infinity lets everything through. */
  constructor(
    private readonly size: number,
    private readonly write: (text: string) => void,
  ) {
    if (size === Infinity) this.instructionsLeft = size;
  }

  /** `counts` is true for an instruction. */
  add(text: Text, counts: boolean): void {
    if (this.instructionsLeft > 0) {
      if (counts) this.instructionsLeft--;
      return this.write(text());
    }
    this.waiting.push({ text, counts });
    if (counts) this.waitingInstructions++;
    while (this.first < this.waiting.length && this.startsTooEarly()) {
      if (this.waiting[this.first++].counts) this.waitingInstructions--;
      this.skipped = true;
    }
    if (2 * this.first < this.waiting.length) return;
    this.waiting = this.waiting.slice(this.first);
    this.first = 0;
  }

  addChosen(text: Text): void {
    if (this.skipped) this.write(GAP);
    for (const line of this.waiting.slice(this.first)) this.write(line.text());
    this.write(text());
    this.waiting = [];
    this.first = this.waitingInstructions = 0;
    this.instructionsLeft = this.size;
    this.skipped = false;
  }

  private startsTooEarly(): boolean {
    return this.waitingInstructions > this.size || !this.waiting[this.first].counts;
  }
}
