/** Performs a program's system calls. The simulator charges for them; the host counts no cycles. */
import { HOST_CALLS } from '../../machine/host-calls.ts';
import { CONSOLE_CALLS } from './console-calls.ts';
import type { Guest } from './guest.ts';
import { LIBRARY_CALLS } from './library-calls.ts';
import { Input, Output, type InputState } from './streams.ts';
import { V0, type HostState, type SystemCall } from './system-call.ts';

export interface HostOptions {
  /** All the input, or a function that gives its next piece, and an empty one at the end. */
  readonly stdin?: Uint8Array | (() => Uint8Array);
  /** The bytes are the receiver's to keep. */
  write(descriptor: number, bytes: Uint8Array): void;
}

interface HostSnapshot {
  readonly input: InputState;
  readonly generators: ReadonlyMap<number, bigint>;
}

const SYSTEM_CALLS: ReadonlyMap<number, SystemCall> = new Map([
  ...Object.entries(CONSOLE_CALLS).map(([number, call]) => [Number(number), call] as const),
  ...Object.entries(LIBRARY_CALLS).map(([name, call]) => [HOST_CALLS[name].number, call] as const),
]);

export class Host {
  private readonly state: HostState;

  constructor(options: HostOptions) {
    const { stdin = new Uint8Array() } = options;
    const output = new Output((descriptor, bytes) => options.write(descriptor, bytes));
    const input =
      typeof stdin === 'function'
        ? new Input(new Uint8Array(), () => {
            // A prompt must be on the screen before the program waits for its answer.
            output.flush();
            return stdin();
          })
        : new Input(stdin);
    this.state = { input, output, generators: new Map() };
  }

  /** Performs the system call whose number is in $v0. */
  call(guest: Guest): void {
    const number = guest.register(V0);
    const call =
      SYSTEM_CALLS.get(number) ?? guest.stop('trap', `unknown system call ${number} in $v0`);
    const result = call(guest, this.state);
    if (typeof result === 'number') guest.setRegister(V0, result | 0);
  }

  /** Hands over the buffered output. Call it whenever a run stops. */
  flush(): void {
    this.state.output.flush();
  }

  /** Output is flushed, not saved: it cannot be taken back. */
  snapshot(): HostSnapshot {
    this.flush();
    return { input: this.state.input.snapshot(), generators: new Map(this.state.generators) };
  }

  restore(snapshot: HostSnapshot): void {
    this.flush();
    this.state.input.restore(snapshot.input);
    this.state.generators = new Map(snapshot.generators);
  }
}
