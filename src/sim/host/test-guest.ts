/** For tests: a host, and a guest with flat memory and no processor. */
import { HOST_CALLS } from '../../machine/host-calls.ts';
import type { Guest } from './guest.ts';
import { Host, type HostOptions } from './host.ts';
import { A0, V0 } from './system-call.ts';

/** A number is an `int`, a bigint a `long long`, and a string a pointer to it. */
type CValue = number | bigint | string | { double: number };

export class TestGuest implements Guest {
  readonly memory = Buffer.alloc(1 << 16);
  readonly host: Host;
  /** Each piece of output, after its descriptor. */
  readonly writes: [number, string][] = [];
  status?: number;
  private readonly registers = new Int32Array(32);
  private readonly floats = new DataView(new ArrayBuffer(128));
  private free = 8;

  constructor(stdin?: HostOptions['stdin']) {
    const write = (descriptor: number, bytes: Uint8Array): void => {
      this.writes.push([descriptor, Buffer.from(bytes).toString('latin1')]);
    };
    this.host = new Host({ stdin, write });
  }

  register = (index: number): number => this.registers[index];
  setRegister = (index: number, value: number): void => void (this.registers[index] = value);
  float = (index: number): number => this.floats.getFloat32(4 * index, true);
  setFloat = (index: number, value: number): void => this.floats.setFloat32(4 * index, value, true);
  double = (index: number): number => this.floats.getFloat64(4 * index, true);
  setDouble = (index: number, value: number): void =>
    this.floats.setFloat64(4 * index, value, true);
  read = (address: number, length: number): Uint8Array =>
    this.memory.subarray(address, address + length);
  write = (address: number, bytes: Uint8Array): void => this.memory.set(bytes, address);
  cycles = (): number => 5_250_000_000;
  exit = (status: number): void => void (this.status = status);

  sbrk(bytes: number): number | undefined {
    if (this.free + bytes > this.memory.length) return undefined;
    this.free += bytes;
    return this.free - bytes;
  }

  stop(kind: string, message: string): never {
    throw new Error(`${kind}: ${message}`);
  }

  allocate(bytes: number): number {
    return this.sbrk(Math.ceil(bytes / 8) * 8)!;
  }

  string(text: string): number {
    const address = this.allocate(text.length + 1);
    this.memory.write(text, address, 'latin1');
    return address;
  }

  stringAt(address: number): string {
    return this.memory.toString('latin1', address, this.memory.indexOf(0, address));
  }

  list(values: readonly CValue[]): number {
    const start = this.allocate(16 * values.length);
    let next = start;
    for (const value of values) {
      if (typeof value === 'bigint' || typeof value === 'object') next += next % 8;
      if (typeof value === 'bigint') next = this.memory.writeBigInt64LE(value, next);
      else if (typeof value === 'object') next = this.memory.writeDoubleLE(value.double, next);
      else next = this.memory.writeInt32LE(this.word(value), next);
    }
    return start;
  }

  /** Makes a system call, by number or by name, and gives $v0. */
  call(which: number | string, ...values: (number | string)[]): number {
    this.setRegister(V0, typeof which === 'number' ? which : HOST_CALLS[which].number);
    values.forEach((value, i) => this.setRegister(A0 + i, this.word(value)));
    this.host.call(this);
    return this.register(V0);
  }

  output(): string {
    this.host.flush();
    return this.writes.map(([, text]) => text).join('');
  }

  private word(value: number | string): number {
    return typeof value === 'string' ? this.string(value) : value | 0;
  }
}

export function printed(format: string, ...values: CValue[]): string {
  const guest = new TestGuest();
  guest.call('printf', 1, format, guest.list(values));
  return guest.output();
}
