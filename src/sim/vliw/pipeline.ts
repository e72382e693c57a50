/**
 * The results in flight, oldest first. Each has a `delay`: how many more bundles issue before it lands.
 * One that has landed in an ALU input stays listed, with a delay of 0, for the cycle in which it is valid.
 */
import type { Vliw } from '../../machine/machine.ts';
import type { Restore } from '../checkpoint.ts';
import { JUNK, KIND, kindOf, overlap, PLACE, placeOf, type Target } from './results.ts';

interface Registers {
  readonly general: Int32Array;
  readonly words: Int32Array;
  readonly singles: Float32Array;
  readonly doubles: Float64Array;
}

/** Results taken out of the pipeline, with the cycle at which each is due. */
interface Buffer {
  readonly targets: Int32Array;
  readonly delays: Int32Array;
  readonly values: Float64Array;
  readonly writes: Uint8Array;
}

const MOST_RESULTS_OF_ONE = 2;

export class Pipeline {
  count = 0;
  readonly targets: Int32Array;
  readonly delays: Int32Array;
  readonly values: Float64Array;
  /** 0 for a conditional result whose condition failed. */
  readonly writes: Uint8Array;

  constructor(
    { slots, latency }: Vliw,
    private readonly registers: Registers,
  ) {
    const depth = Math.max(...Object.values(latency)) + 2;
    const most = MOST_RESULTS_OF_ONE * (slots.arithmetic + slots.load) * depth;
    this.targets = new Int32Array(most);
    this.delays = new Int32Array(most);
    this.values = new Float64Array(most);
    this.writes = new Uint8Array(most);
    registers.general.fill(JUNK, PLACE.esc + 1);
  }

  add(target: Target, delay: number, value: number, writes: number): void {
    const at = this.count++;
    this.targets[at] = target;
    this.delays[at] = delay;
    this.values[at] = value;
    this.writes[at] = writes;
  }

  /** Whether another result will be written to this target after this delay. */
  collides(target: Target, delay: number): boolean {
    for (let i = 0; i < this.count; i++)
      if (this.delays[i] === delay && this.writes[i] !== 0 && overlap(this.targets[i], target))
        return true;
    return false;
  }

  /** Ends a cycle. */
  advance(): void {
    const { targets, delays, values, writes, count } = this;
    for (let i = 0; i < count; i++)
      if (delays[i] === 0) this.registers.general[placeOf(targets[i])] = JUNK;
    this.count = 0;
    for (let i = 0; i < count; i++) {
      const delay = delays[i] - 1;
      if (delay === 0 && writes[i] !== 0) this.land(targets[i], values[i]);
      if (delay > 0 || (delay === 0 && kindOf(targets[i]) === KIND.input))
        this.add(targets[i], delay, values[i], writes[i]);
    }
  }

  /** The cycles that it takes for everything to land. */
  drainCycles(): number {
    let longest = 0;
    for (let i = 0; i < this.count; i++)
      if (this.writes[i] !== 0) longest = Math.max(longest, this.delays[i]);
    return longest;
  }

  /** Lets everything land, in its order. Nothing is left in the ALU inputs. */
  drain(): void {
    while (this.count > 0) this.advance();
  }

  lose(): void {
    for (let i = 0; i < this.count; i++)
      if (this.delays[i] === 0) this.registers.general[placeOf(this.targets[i])] = JUNK;
    this.count = 0;
  }

  copy(): Buffer {
    const { targets, delays, values, writes, count } = this;
    return {
      targets: targets.slice(0, count),
      delays: delays.slice(0, count),
      values: values.slice(0, count),
      writes: writes.slice(0, count),
    };
  }

  /** Fills an empty pipeline, so that each result arrives at its own cycle after all. */
  deliver({ targets, delays, values, writes }: Buffer): void {
    for (let i = 0; i < targets.length; i++)
      this.resume(targets[i], delays[i], values[i], writes[i]);
  }

  /** Puts back a result that was taken out, perhaps from an ALU input. */
  resume(target: Target, delay: number, value: number, writes: number): void {
    this.add(target, delay, value, writes);
    if (delay === 0 && writes !== 0) this.land(target, value);
  }

  checkpoint(): Restore {
    const buffer = this.copy();
    return () => {
      this.lose();
      this.deliver(buffer);
    };
  }

  private land(target: Target, value: number): void {
    const { general, words, singles, doubles } = this.registers;
    const place = placeOf(target);
    switch (kindOf(target)) {
      case KIND.flag:
        general[PLACE.fcc] = (general[PLACE.fcc] & ~(1 << place)) | (value & (1 << place));
        break;
      case KIND.word:
        words[place] = value;
        break;
      case KIND.single:
        singles[place] = value;
        break;
      case KIND.double:
        doubles[place >> 1] = value;
        break;
      default:
        general[place] = value;
    }
  }
}
