/** Connects the system calls to the simulated machine, and keeps what the program prints. */
import { REGISTER, STACK_TOP } from '../machine/registers.ts';
import type { Restore } from './checkpoint.ts';
import type { Guest } from './host/guest.ts';
import { Host } from './host/host.ts';
import type { GuestMemory } from './memory/guest-memory.ts';
import type { Meter } from './meter.ts';
import { MachineStop } from './result.ts';
import { addressOf, EXIT_INDEX, type State } from './state.ts';

export interface ConsoleOptions {
  /** All the input, or a function that is called until it gives an empty chunk. */
  readonly stdin?: Uint8Array | (() => Uint8Array);
  /** The program's name first. */
  readonly argv?: readonly string[];
  readonly onOutput?: (fd: number, bytes: Uint8Array) => void;
}

/** Output is a list that grows at its head, so that snapshots share it. */
interface Output {
  readonly bytes: Uint8Array;
  readonly earlier: Output | undefined;
}

const STDOUT = 1;
const GLOBAL_POINTER = 0x10008000;

export class Console implements Guest {
  /** Set by the exit system call. */
  exitStatus: number | undefined = undefined;
  private readonly host: Host;
  private output: Output | undefined = undefined;
  private muted = false;

  constructor(
    { stdin, argv = [], onOutput }: ConsoleOptions,
    private readonly state: State,
    private readonly memory: GuestMemory,
    private readonly meter: Meter,
  ) {
    const write = (fd: number, bytes: Uint8Array): void => {
      if (this.muted) return;
      if (fd === STDOUT) this.output = { bytes: new Uint8Array(bytes), earlier: this.output };
      onOutput?.(fd, bytes);
    };
    this.host = new Host({ stdin, write });
    this.startProgram(argv);
  }

  call(): void {
    this.host.call(this);
  }

  /** Drops or keeps the output from now on. */
  mute(muted: boolean): void {
    this.host.flush();
    this.muted = muted;
  }

  stdout(): Uint8Array {
    this.host.flush();
    const chunks: Uint8Array[] = [];
    for (let output = this.output; output; output = output.earlier) chunks.push(output.bytes);
    return new Uint8Array(Buffer.concat(chunks.reverse()));
  }

  /** Saves what the program can see of the host, but not what it has printed. */
  checkpointHost(): Restore {
    this.host.flush();
    const { exitStatus } = this;
    const snapshot = this.host.snapshot();
    return () => {
      this.host.flush();
      this.host.restore(snapshot);
      this.exitStatus = exitStatus;
    };
  }

  checkpoint(): Restore {
    const restoreHost = this.checkpointHost();
    const { output, muted } = this;
    return () => {
      restoreHost();
      this.output = output;
      this.muted = muted;
    };
  }

  register(index: number): number {
    return this.state.general[index];
  }

  setRegister(index: number, value: number): void {
    this.state.general[index] = value;
  }

  float(index: number): number {
    return this.state.singles[index];
  }

  setFloat(index: number, value: number): void {
    this.state.singles[index] = value;
  }

  double(index: number): number {
    return this.state.doubles[index >> 1];
  }

  setDouble(index: number, value: number): void {
    this.state.doubles[index >> 1] = value;
  }

  read(address: number, length: number): Uint8Array {
    return this.bytesAt('load', address, length);
  }

  write(address: number, bytes: Uint8Array): void {
    const target = this.bytesAt('store', address, bytes.length);
    if (bytes.length > 0) this.memory.markWritten(address, address + bytes.length - 1);
    target.set(bytes);
  }

  sbrk(bytes: number): number | undefined {
    return this.memory.sbrk(bytes);
  }

  cycles(): number {
    return this.meter.cycles;
  }

  exit(status: number): void {
    this.exitStatus = status;
  }

  stop(kind: 'trap' | 'limit', message: string): never {
    throw new MachineStop(kind, message);
  }

  private bytesAt(direction: 'load' | 'store', address: number, length: number): Uint8Array {
    if (length > 0 && !this.memory.contains(address, address + length - 1))
      throw this.memory.badAccess(direction, address, length, this.register(REGISTER.sp));
    return this.memory.view(address, length);
  }

  /** Puts the arguments at the top of the stack, with an empty environment after their pointers. */
  private startProgram(argv: readonly string[]): void {
    let top = STACK_TOP;
    const pointers = argv.map((argument) => {
      const bytes = Buffer.from(`${argument}\0`);
      this.write((top -= bytes.length), bytes);
      return top;
    });
    const table = new Uint8Array(Int32Array.from([...pointers, 0, 0]).buffer);
    const tableStart = (top - table.length) & -8;
    this.write(tableStart, table);
    this.setRegister(REGISTER.a0, argv.length);
    this.setRegister(REGISTER.a1, tableStart);
    // A caller leaves 16 bytes for its callee's arguments, and hand-written code may count on them.
    this.setRegister(REGISTER.sp, (tableStart - 16) & -64);
    this.setRegister(REGISTER.gp, GLOBAL_POINTER);
    this.setRegister(REGISTER.ra, addressOf(EXIT_INDEX));
  }
}
