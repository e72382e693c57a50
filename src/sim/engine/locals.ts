/** The general registers that a unit keeps in locals, and the code that moves them in and out. */
export class Locals {
  private readonly used = new Set<number>();
  private readonly written = new Set<number>();

  /** The variable for a place in `State.general`. */
  variable(place: number, writes = false): string {
    this.used.add(place);
    if (writes) this.written.add(place);
    return `r${place}`;
  }

  /** These two are to be called once the unit's code has been written. */
  load(): string {
    return [...this.used].map((place) => `let r${place} = general[${place}];`).join(' ');
  }

  store(): string {
    return [...this.written].map((place) => `general[${place}] = r${place};`).join(' ');
  }
}
