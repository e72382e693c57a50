/**
 * The bytes of the data segment, the heap and the stack, with no notion of time.
 *
 * They share one buffer whose size is a power of two, so an address's place is `address & mask`:
 * data fill it from the bottom and the stack from the top. It is replaced by a larger one before the
 * two meet. Untouched parts are never copied, so the host commits only the pages in use.
 */
import type { Program } from '../../asm/program.ts';
import { inputError } from '../../diagnostics/errors.ts';
import { formatAddress } from '../../machine/instructions/table.ts';
import { STACK_TOP, TEXT_BASE } from '../../machine/registers.ts';
import { MachineStop } from '../result.ts';
import type { Layout } from '../wasm/layout.ts';

/** The unit in which memory is mapped and saved, whatever the machine's page size. */
export const CHUNK_SHIFT = 12;
const CHUNK = 1 << CHUNK_SHIFT;
const ZEROS = new Uint8Array(CHUNK);

const MOST_STACK = 64 << 20;
const SMALLEST_BUFFER = 1 << 17;
/** The data segment starts just above a multiple of this, and the stack ends at one. */
const FOLD = 0x10000000;
const NULL_PAGE_END = 0x10000;

const roundDown = (address: number): number => address - (address % CHUNK);
const roundUp = (address: number): number => roundDown(address + CHUNK - 1);

export interface MemorySnapshot {
  /** Every chunk ever written, by address. Snapshots share the chunks that they agree on. */
  readonly chunks: ReadonlyMap<number, Uint8Array>;
  readonly heapEnd: number;
  readonly dataEnd: number;
  readonly stackStart: number;
}

export class GuestMemory {
  mask = 0;
  uint8: Uint8Array = new Uint8Array(0);
  int8: Int8Array = new Int8Array(0);
  uint16: Uint16Array = new Uint16Array(0);
  int16: Int16Array = new Int16Array(0);
  int32: Int32Array = new Int32Array(0);
  float64: Float64Array = new Float64Array(0);
  /** Called when the buffer is replaced, or when chunks must be marked as written again. */
  onChange = (): void => {};

  private readonly dataStart: number;
  private heapEnd: number;
  private dataEnd: number;
  private stackStart = STACK_TOP - CHUNK;
  /** Room is kept for the largest extents so far, so that no two snapshots' chunks share a place. */
  private mostData = 0;
  private mostStack = 0;
  private saved: ReadonlyMap<number, Uint8Array> = new Map();
  /** The chunks written since `saved`, as a list of addresses and as a flag for each place. */
  private written: number[] = [];
  private writtenFlags = new Uint8Array(0);

  constructor(
    private readonly program: Program,
    private readonly limitBytes: number,
  ) {
    this.dataStart = roundDown(program.dataBase);
    this.heapEnd = Math.ceil((program.dataBase + program.data.length) / 8) * 8;
    this.dataEnd = roundUp(this.heapEnd);
    if (!this.allows(this.heapEnd, STACK_TOP))
      throw inputError(
        `the program's ${program.data.length} bytes of data exceed memory.limitBytes, ${limitBytes}`,
      );
    this.makeRoom();
  }

  layOut(layout: Layout): void {
    layout.add('uint8', Uint8Array, this.uint8.length, (bytes) => this.moveTo(bytes));
    const views = { int8: Int8Array, uint16: Uint16Array, int16: Int16Array, int32: Int32Array };
    for (const [name, View] of Object.entries({ ...views, float64: Float64Array }))
      layout.alias(name, View, 'uint8');
  }

  /** Whether a byte exists already. */
  holds(address: number): boolean {
    return address >= this.stackStart || (address >= this.dataStart && address < this.dataEnd);
  }

  /** Whether the bytes from `first` to `last` exist. The stack grows to take them in if it may. */
  contains(first: number, last: number): boolean {
    if (first >= this.dataStart && last < this.dataEnd) return true;
    if (last >= STACK_TOP) return false;
    if (first >= this.stackStart) return true;
    if (first < STACK_TOP - MOST_STACK || !this.allows(this.heapEnd, first)) return false;
    this.stackStart = roundDown(first);
    this.makeRoom();
    return true;
  }

  /** The stop for an access that is misaligned or that `contains` refused. */
  badAccess(
    direction: 'load' | 'store',
    address: number,
    bytes: number,
    stackPointer: number,
  ): MachineStop {
    const at = address >>> 0;
    const access = `${direction} of ${bytes} byte${bytes === 1 ? '' : 's'} at ${formatAddress(at)}`;
    const fail = (message: string): MachineStop => new MachineStop('bad access', message);
    if (at < NULL_PAGE_END) return fail(`null pointer: ${access}`);
    if (this.contains(at, at + bytes - 1)) return fail(`misaligned ${access}`);
    if (at >= this.dataEnd && at < this.stackStart && at >= (stackPointer >>> 0) - NULL_PAGE_END)
      return fail(`stack overflow: ${access}, ${STACK_TOP - at} bytes below the top of the stack`);
    if (at >= TEXT_BASE && at < TEXT_BASE + 4 * this.program.instructions.length)
      return fail(`${access}, which is in the program's code`);
    return fail(`${access}, outside the data, the heap and the stack`);
  }

  /** Whether a store here needs no `markWritten`. */
  isWritten(address: number): boolean {
    return this.writtenFlags[(address & this.mask) >> CHUNK_SHIFT] !== 0;
  }

  /** To be called before a store. */
  markWritten(first: number, last: number): void {
    for (let chunk = first >> CHUNK_SHIFT; chunk <= last >> CHUNK_SHIFT; chunk++) {
      const flag = chunk & (this.mask >> CHUNK_SHIFT);
      if (this.writtenFlags[flag] !== 0) continue;
      this.writtenFlags[flag] = 1;
      this.written.push(chunk << CHUNK_SHIFT);
    }
  }

  /** A view of bytes that exist, valid until memory next grows. */
  view(address: number, length: number): Uint8Array {
    const place = address & this.mask;
    return this.uint8.subarray(place, place + length);
  }

  sbrk(bytes: number): number | undefined {
    const old = this.heapEnd;
    const end = old + bytes;
    if (end < this.program.dataBase + this.program.data.length) return undefined;
    if (!this.allows(end, this.stackStart)) return undefined;
    this.heapEnd = end;
    this.dataEnd = Math.max(this.dataEnd, roundUp(end));
    this.makeRoom();
    return old;
  }

  /** Copies only the chunks written since the last snapshot or restore. */
  snapshot(): MemorySnapshot {
    if (this.written.length > 0) {
      const chunks = new Map(this.saved);
      for (const address of this.written) chunks.set(address, this.view(address, CHUNK).slice());
      this.startAfresh(chunks);
    }
    const { saved: chunks, heapEnd, dataEnd, stackStart } = this;
    return { chunks, heapEnd, dataEnd, stackStart };
  }

  restore(snapshot: MemorySnapshot): void {
    for (const address of this.chunksThatMayDiffer(snapshot))
      this.view(address, CHUNK).set(snapshot.chunks.get(address) ?? this.initialChunk(address));
    this.heapEnd = snapshot.heapEnd;
    this.dataEnd = snapshot.dataEnd;
    this.stackStart = snapshot.stackStart;
    this.startAfresh(snapshot.chunks);
  }

  /** The addresses of the bytes that differ from an earlier snapshot, in order. */
  *differences(snapshot: MemorySnapshot): Generator<number> {
    for (const address of [...this.chunksThatMayDiffer(snapshot)].sort((a, b) => a - b)) {
      const now = this.view(address, CHUNK);
      const then = snapshot.chunks.get(address) ?? this.initialChunk(address);
      if (Buffer.compare(now, then) === 0) continue;
      for (let i = 0; i < CHUNK; i++) if (now[i] !== then[i]) yield address + i;
    }
  }

  private allows(heapEnd: number, stackStart: number): boolean {
    const bytes = heapEnd - this.dataStart + (STACK_TOP - stackStart);
    return bytes <= this.limitBytes && heapEnd <= STACK_TOP - MOST_STACK;
  }

  private chunksThatMayDiffer({ chunks }: MemorySnapshot): Set<number> {
    const addresses = new Set(this.written);
    if (chunks === this.saved) return addresses;
    for (const [address, bytes] of chunks)
      if (this.saved.get(address) !== bytes) addresses.add(address);
    for (const address of this.saved.keys()) if (!chunks.has(address)) addresses.add(address);
    return addresses;
  }

  private startAfresh(chunks: ReadonlyMap<number, Uint8Array>): void {
    for (const address of this.written) this.writtenFlags[(address & this.mask) >> CHUNK_SHIFT] = 0;
    this.written = [];
    this.saved = chunks;
    this.onChange();
  }

  private initialChunk(address: number): Uint8Array {
    const { data, dataBase } = this.program;
    const start = address - dataBase;
    if (start >= data.length) return ZEROS;
    if (start >= 0 && start + CHUNK <= data.length) return data.subarray(start, start + CHUNK);
    const chunk = new Uint8Array(CHUNK);
    chunk.set(data.subarray(Math.max(0, start), start + CHUNK), Math.max(0, -start));
    return chunk;
  }

  private makeRoom(): void {
    this.mostData = Math.max(this.mostData, this.dataEnd - FOLD);
    this.mostStack = Math.max(this.mostStack, STACK_TOP - this.stackStart);
    const needed = this.dataStart < FOLD ? STACK_TOP : this.mostData + this.mostStack;
    if (needed <= this.uint8.length) return;
    // Generous steps, because translated code is tied to the buffer's size.
    const wanted = Math.max(
      SMALLEST_BUFFER,
      8 * this.uint8.length,
      2 ** Math.ceil(Math.log2(needed)),
    );
    const size = needed > FOLD ? STACK_TOP : Math.min(wanted, FOLD);
    this.moveTo(new Uint8Array(size));
  }

  /** `bytes` must be all zeros. */
  private moveTo(bytes: Uint8Array): void {
    const [old, oldMask, written] = [this.uint8, this.mask, this.written];
    this.adopt(bytes);

    const { data, dataBase } = this.program;
    for (let address = this.dataStart; address < dataBase + data.length; address += CHUNK) {
      const chunk = this.initialChunk(address);
      if (Buffer.compare(chunk, ZEROS) !== 0) this.uint8.set(chunk, address & this.mask);
    }
    for (const [address, chunk] of this.saved) this.uint8.set(chunk, address & this.mask);
    for (const address of written) {
      const place = address & oldMask;
      this.uint8.set(old.subarray(place, place + CHUNK), address & this.mask);
      this.markWritten(address, address);
    }
    this.onChange();
  }

  private adopt(bytes: Uint8Array): void {
    const { buffer, byteOffset, length: size } = bytes;
    this.mask = (size - 1) | 0;
    this.uint8 = bytes;
    this.int8 = new Int8Array(buffer, byteOffset, size);
    this.uint16 = new Uint16Array(buffer, byteOffset, size / 2);
    this.int16 = new Int16Array(buffer, byteOffset, size / 2);
    this.int32 = new Int32Array(buffer, byteOffset, size / 4);
    this.float64 = new Float64Array(buffer, byteOffset, size / 8);
    this.written = [];
    this.writtenFlags = new Uint8Array(size / CHUNK);
  }
}
