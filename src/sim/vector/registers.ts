/** The vector and mask registers and the vector length: the state that a fault destroys. */
import { MASK_REGISTERS, type Register } from '../../machine/registers.ts';
import { saveArrays, saveFields, together, type Restore } from '../checkpoint.ts';
import type { Random } from '../faults/random.ts';

const LENGTH_REGISTER_BYTES = 4;

export class VectorRegisters {
  length: number;
  /** Four views of each register, named by format. A 4-byte element i is at 2i. */
  readonly d: Float64Array[] = [];
  readonly s: Float32Array[] = [];
  readonly w: Int32Array[] = [];
  readonly wu: Uint32Array[] = [];
  /** A byte for each bit. */
  readonly masks: Uint8Array[] = [];
  /** Whether each mask is all ones, so that loops need not test it. */
  readonly full: Uint8Array;
  /** Room for a reduction's partial results. */
  readonly partial: Float64Array;
  private readonly storage: Uint8Array;

  constructor(
    count: number,
    readonly maximum: number,
  ) {
    this.length = maximum;
    this.partial = new Float64Array(maximum);
    const masksStart = 8 * maximum * count;
    const buffer = new ArrayBuffer(masksStart + MASK_REGISTERS * (maximum + 1));
    this.storage = new Uint8Array(buffer).fill(1, masksStart);
    for (let start = 0; start < masksStart; start += 8 * maximum) {
      this.d.push(new Float64Array(buffer, start, maximum));
      this.s.push(new Float32Array(buffer, start, 2 * maximum));
      this.w.push(new Int32Array(buffer, start, 2 * maximum));
      this.wu.push(new Uint32Array(buffer, start, 2 * maximum));
    }
    for (let mask = 0; mask < MASK_REGISTERS; mask++)
      this.masks.push(new Uint8Array(buffer, masksStart + mask * maximum, maximum));
    this.full = new Uint8Array(buffer, masksStart + MASK_REGISTERS * maximum);
  }

  maskWritten(mask: number): void {
    const bits = this.masks[mask];
    let ones = 0;
    while (ones < bits.length && bits[ones] !== 0) ones++;
    this.full[mask] = ones === bits.length ? 1 : 0;
  }

  /** Fills a register with junk, except that `vm` is reset to all ones. */
  lose({ file, number }: Register, random: Random): void {
    if (file === 'vector') {
      const words = this.w[number];
      for (let i = 0; i < words.length; i++) words[i] = random.word();
      return;
    }
    const bits = this.masks[number];
    for (let i = 0; i < bits.length; i++) bits[i] = number === 0 || random.coin() ? 1 : 0;
    this.maskWritten(number);
  }

  /** What a context switch saves of one register. */
  bytesOf(file: Register['file']): number {
    return file === 'vector' ? 8 * this.maximum : Math.ceil(this.maximum / 8);
  }

  totalBytes(): number {
    if (this.maximum === 0) return 0;
    return (
      this.d.length * this.bytesOf('vector') +
      MASK_REGISTERS * this.bytesOf('mask') +
      LENGTH_REGISTER_BYTES
    );
  }

  checkpoint(): Restore {
    return together(saveFields(this), saveArrays(this.storage));
  }
}
