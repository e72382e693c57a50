/**
 * What a system call can see of the simulated machine. Memory accesses bypass the TLB and the
 * cache, and need no alignment; one that touches an unmapped address throws, to stop the machine.
 */
export interface Guest {
  /** General registers, by number, as signed 32-bit values. */
  register(index: number): number;
  setRegister(index: number, value: number): void;
  float(index: number): number;
  setFloat(index: number, value: number): void;
  /** The double in an even floating-point register and the next one. */
  double(index: number): number;
  setDouble(index: number, value: number): void;

  /** Addresses are unsigned. The result is valid until the next call on the guest. */
  read(address: number, length: number): Uint8Array;
  write(address: number, bytes: Uint8Array): void;
  /** Moves the end of the heap and gives its old place, or undefined past the memory limit. */
  sbrk(bytes: number): number | undefined;

  cycles(): number;
  /** Ends the run. It may throw or return: the host does nothing more afterwards. */
  exit(status: number): void;
  /** Stops the machine at this system call, by throwing. */
  stop(kind: 'trap' | 'limit', message: string): never;
}
