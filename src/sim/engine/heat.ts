/**
 * Decides where translating pays. Each place at which a unit may start is charged with the cycles that
 * were stepped after it, and is hot once stepping has cost about what translating would.
 */
import { targetOf, type DecodedProgram } from './decode.ts';

/** A fault may leave a long loop anywhere, and stepping should not have to go all the way round. */
const LONGEST_WITHOUT_ENTRY = 40;
/** Time also passes in other ways, such as under an observer. */
const MOST_CHARGED = 1000;
const LEAST_VISITS = 20;
const NEVER = -1;

/** The runs of one program share it. */
export class Heat {
  /** 1 where a unit may start. */
  readonly entries: Uint8Array;
  private readonly cycles: Int32Array;
  private readonly visits = new Map<string, number>();

  /** `after` gives the instruction or the bundle that follows one. */
  constructor({ program: { instructions } }: DecodedProgram, after: (index: number) => number) {
    const entries = (this.entries = new Uint8Array(instructions.length + 1));
    this.cycles = new Int32Array(entries.length);
    instructions.forEach((instruction, index) => {
      const { flow, mnemonic } = instruction.definition;
      const target = targetOf(instruction);
      if (target !== undefined && (target <= index || flow === 'call')) entries[target] = 1;
      if (flow.endsWith('call') || /^(?:restart_|tlb_|m[tf]lc)/.test(mnemonic))
        entries[after(index)] = 1;
    });
    for (let index = 0, last = 0; index < instructions.length; index = after(index)) {
      if (index - last >= LONGEST_WITHOUT_ENTRY) entries[index] = 1;
      if (entries[index] !== 0) last = index;
    }
  }

  at(pc: number): number {
    return this.cycles[pc];
  }

  /** Counts a visit to a hot place in a certain state, such as a fault may leave only now and then. */
  isRare(key: string): boolean {
    const visits = (this.visits.get(key) ?? 0) + 1;
    this.visits.set(key, visits);
    return visits < LEAST_VISITS;
  }

  /** A unit has led here. */
  reach(pc: number): void {
    if (this.cycles[pc] !== NEVER) this.entries[pc] = 1;
  }

  /** No unit can start here. */
  close(pc: number): void {
    this.entries[pc] = 0;
    this.cycles[pc] = NEVER;
  }

  charge(pc: number, cycles: number): void {
    this.cycles[pc] = Math.min(
      this.cycles[pc] + Math.max(0, Math.min(cycles, MOST_CHARGED)),
      2 ** 30,
    );
  }
}
