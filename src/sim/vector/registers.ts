/** The vector and mask registers and the vector length: the state that a fault destroys. */
import { MASK_REGISTERS, type Register } from '../../machine/registers.ts';
import { saveMovable, together, type Restore } from '../checkpoint.ts';
import type { Random } from '../faults/random.ts';
import type { Layout } from '../wasm/layout.ts';
import { layOutJunk } from './translate-junk.ts';

const LENGTH_REGISTER_BYTES = 4;
/** The most registers that one instruction names. */
const OPERANDS = 3;

export class VectorRegisters {
  length: number;
  /**
   * Three views of each register, named by format. It holds the low words of its elements and then
   * their high words, so that 4-byte elements lie side by side for the host's SIMD instructions.
   */
  s: Float32Array[] = [];
  w: Int32Array[] = [];
  wu: Uint32Array[] = [];
  /** A byte for each bit. */
  masks: Uint8Array[] = [];
  /** Whether each mask is all ones, so that loops need not test it. */
  full: Uint8Array = new Uint8Array(0);
  /** Room for a reduction's partial results. */
  readonly partial: Float64Array;
  /** Room for an instruction's operands as doubles, and the same as words. */
  readonly doubles: Float64Array[];
  /** Once the registers are in translated code's memory, it gives the function of translate-junk.ts. */
  findJunk: (() => (register: number, input: number) => void) | undefined = undefined;
  private readonly halves: Int32Array;
  private storage: Uint8Array = new Uint8Array(0);
  private readonly masksStart: number;

  constructor(
    private readonly count: number,
    readonly maximum: number,
  ) {
    this.length = maximum;
    this.partial = new Float64Array(maximum);
    this.halves = new Int32Array(2 * OPERANDS * maximum);
    this.doubles = Array.from(
      { length: OPERANDS },
      (_, k) => new Float64Array(this.halves.buffer, 8 * k * maximum, maximum),
    );
    this.masksStart = 8 * maximum * count;
    this.view(
      new Uint8Array(this.masksStart + MASK_REGISTERS * (maximum + 1)).fill(1, this.masksStart),
    );
  }

  layOut(layout: Layout): void {
    const { maximum, masksStart } = this;
    layout.move('elements', this.storage, (storage) => this.view(storage));
    layOutJunk(layout, maximum);
    layout.alias('elements.w', Int32Array, 'elements');
    layout.alias('elements.wu', Uint32Array, 'elements');
    layout.alias('elements.s', Float32Array, 'elements');
    layout.aliasSplit('elements.d', 'elements.w', 4 * maximum);
    layout.alias('masks', Uint8Array, 'elements', masksStart);
    layout.alias('full', Uint8Array, 'elements', masksStart + MASK_REGISTERS * maximum);
  }

  /** Copies the first elements of a register to `doubles[room]`. */
  unpack(register: number, room: number, count: number): void {
    const { halves, maximum } = this;
    const words = this.w[register];
    for (let i = 0, at = 2 * room * maximum; i < count; i++) {
      halves[at++] = words[i];
      halves[at++] = words[maximum + i];
    }
  }

  pack(register: number, room: number, count: number): void {
    const { halves, maximum } = this;
    const words = this.w[register];
    for (let i = 0, at = 2 * room * maximum; i < count; i++) {
      words[i] = halves[at++];
      words[maximum + i] = halves[at++];
    }
  }

  maskWritten(mask: number): void {
    const bits = this.masks[mask];
    let ones = 0;
    while (ones < bits.length && bits[ones] !== 0) ones++;
    this.full[mask] = ones === bits.length ? 1 : 0;
  }

  /** Fills a register with junk, except that `vm` is reset to all ones. */
  lose({ file, number }: Register, random: Random): void {
    const { halves, maximum } = this;
    if (file === 'mask') {
      const bits = this.masks[number];
      if (number === 0) bits.fill(1);
      else {
        random.fill(halves, maximum);
        for (let i = 0; i < maximum; i++) bits[i] = halves[i] >>> 31;
      }
      this.maskWritten(number);
    } else if (this.findJunk) this.findJunk()(number, random.skip(2 * maximum));
    else {
      random.fill(halves, 2 * maximum);
      this.pack(number, 0, maximum);
    }
  }

  /** What a context switch saves of one register. */
  bytesOf(file: Register['file']): number {
    return file === 'vector' ? 8 * this.maximum : Math.ceil(this.maximum / 8);
  }

  totalBytes(): number {
    if (this.maximum === 0) return 0;
    return (
      this.count * this.bytesOf('vector') +
      MASK_REGISTERS * this.bytesOf('mask') +
      LENGTH_REGISTER_BYTES
    );
  }

  checkpoint(): Restore {
    const { length } = this;
    return together(
      () => (this.length = length),
      saveMovable(() => [this.storage]),
    );
  }

  private view(storage: Uint8Array): void {
    const { count, maximum, masksStart } = this;
    const { buffer, byteOffset } = storage;
    const starts = Array.from(
      { length: count },
      (_, register) => byteOffset + 8 * maximum * register,
    );
    this.storage = storage;
    this.s = starts.map((start) => new Float32Array(buffer, start, 2 * maximum));
    this.w = starts.map((start) => new Int32Array(buffer, start, 2 * maximum));
    this.wu = starts.map((start) => new Uint32Array(buffer, start, 2 * maximum));
    const masks = storage.subarray(masksStart);
    this.masks = Array.from({ length: MASK_REGISTERS }, (_, mask) =>
      masks.subarray(mask * maximum, (mask + 1) * maximum),
    );
    this.full = masks.subarray(MASK_REGISTERS * maximum);
  }
}
