/** The program's standard streams. Text is a string of bytes, one character each. */
import { Buffer } from 'node:buffer';

const BUFFER_BYTES = 16384;

/** One buffer serves both descriptors, so that their output stays in order. */
export class Output {
  private readonly buffer = Buffer.alloc(BUFFER_BYTES);
  private used = 0;
  private descriptor = 1;

  constructor(private readonly write: (descriptor: number, bytes: Uint8Array) => void) {}

  text(descriptor: number, text: string): void {
    if (descriptor !== this.descriptor || this.used + text.length > BUFFER_BYTES) this.flush();
    this.descriptor = descriptor;
    if (text.length > BUFFER_BYTES) this.write(descriptor, Buffer.from(text, 'latin1'));
    else for (let i = 0; i < text.length; i++) this.buffer[this.used++] = text.charCodeAt(i);
  }

  flush(): void {
    if (this.used === 0) return;
    const bytes = new Uint8Array(this.buffer.subarray(0, this.used));
    this.used = 0;
    this.write(this.descriptor, bytes);
  }
}

export const END = -1;

export interface InputState {
  readonly position: number;
  readonly pushedBack: readonly number[];
  readonly metEnd: boolean;
}

/** Reads on demand, and keeps what it has read so that a snapshot can rewind it. */
export class Input {
  metEnd = false;
  private position = 0;
  private pushedBack: number[] = [];
  private length: number;

  /** `more` gives the next piece of input, or an empty one at the end. */
  constructor(
    private bytes: Uint8Array,
    private more?: () => Uint8Array,
  ) {
    this.length = bytes.length;
  }

  /** How many bytes have been taken. */
  get consumed(): number {
    return this.position - this.pushedBack.length;
  }

  /** Whether the next byte is there without waiting for it. */
  get ready(): boolean {
    return this.pushedBack.length > 0 || this.position < this.length;
  }

  peek(): number {
    if (!this.ready) this.refill();
    if (this.ready) return this.pushedBack.at(-1) ?? this.bytes[this.position];
    this.metEnd = true;
    return END;
  }

  next(): number {
    const byte = this.peek();
    if (byte !== END && this.pushedBack.pop() === undefined) this.position++;
    return byte;
  }

  pushBack(byte: number): void {
    this.pushedBack.push(byte);
    this.metEnd = false;
  }

  /** Takes bytes for as long as they are accepted, `limit` at most. */
  takeWhile(accept: (character: string) => boolean, limit = Infinity): string {
    let text = '';
    while (text.length < limit && this.peek() !== END && accept(String.fromCharCode(this.peek()))) {
      text += String.fromCharCode(this.next());
    }
    return text;
  }

  /** The rest of the line with its newline, `limit` bytes at most. */
  line(limit = Infinity): string {
    const text = this.takeWhile((character) => character !== '\n', limit);
    return text.length < limit && this.next() !== END ? `${text}\n` : text;
  }

  snapshot(): InputState {
    return { position: this.position, pushedBack: [...this.pushedBack], metEnd: this.metEnd };
  }

  restore(state: InputState): void {
    this.position = state.position;
    this.pushedBack = [...state.pushedBack];
    this.metEnd = state.metEnd;
  }

  private refill(): void {
    const piece = this.more?.();
    if (!piece?.length) {
      this.more = undefined;
      return;
    }
    if (this.length + piece.length > this.bytes.length) {
      const larger = new Uint8Array(2 * this.length + piece.length);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    this.bytes.set(piece, this.length);
    this.length += piece.length;
  }
}
